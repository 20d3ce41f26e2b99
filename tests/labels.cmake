# ctest reads this once it has found the tests. It gives them their labels, and their share of the
# machine. Every test is `unit`, `system` or `packaging`.
#
# scripts/test leaves out those that are also `extended`; scripts/test --all runs them too. Call a
# test extended if a quicker one covers the same feature, and it is one of these:
#
#   each-defence   repeated for each defence. The default set keeps strict, and authenticated RIP
#   heavy          takes over 5 s of CPU time: a large network, many seeds, a soak
#   slow           waits for half a minute or more
#   packaging      builds a package or another copy of the project

# Appends to `result` the system tests that match each regular expression.
function(find_system_tests result)
  foreach(pattern IN LISTS ARGN)
    set(found ${system_tests_TESTS})
    list(FILTER found INCLUDE REGEX "${pattern}")
    if(NOT found)
      message(FATAL_ERROR "tests/labels.cmake: no test matches ${pattern}")
    endif()
    list(APPEND ${result} ${found})
  endforeach()
  set(${result} ${${result}} PARENT_SCOPE)
endfunction()

if(unit_tests_TESTS)
  set_tests_properties(${unit_tests_TESTS} PROPERTIES LABELS unit)
endif()
if(NOT system_tests_TESTS)
  return()  # They have not been built.
endif()
set_tests_properties(${system_tests_TESTS} PROPERTIES LABELS system)

find_system_tests(each_defence "^Under/(Convergence|LabAndSimulator|LongChurn)[.]")
list(FILTER each_defence EXCLUDE REGEX "/(auth|strict)$")
set_tests_properties(${each_defence} PROPERTIES LABELS "extended;each-defence")

find_system_tests(heavy
  "^BeyondALimit.TooManyValues"
  "^HashChainExperiments.LeavesOverlap"
  "/FastFailover[.].*/rand"
  "^Plan.ReachesTheKnownOptimumOnGermany50"
  "^Reproduce.JudgesEachFigure"
  "^SeadAttacks.(ShorterGainsExactlyOneHop|SharedLeaves)"
  "^Search.Finds(NothingAgainstStrict|SameDistanceFraud|ThatSRip)"
  "^Shorter.On"
  "^SoakLab[.]"
  "^StrictTargets[.]"
  "^Variants[.]"
  "/Convergence.(OnGermany50|OnRandomGraphs|BesidePlainRouters)/strict"
  "/Published.StopANaiveLiarOnMeshesOfThirty"
  "/StrongChains[.]"
  "_10000_routes$")
set_tests_properties(${heavy} PROPERTIES LABELS "extended;heavy")

find_system_tests(slow
  "^Lab.StrictRefusesALieBesideFrrAndBird"
  "^Lab.ProbesFromOneRipTpRouter"
  "/OspfInterop.(OspfWins|ARestart)"
  "/(TwoBorders|Zebra)Interop[.]")
set_tests_properties(${slow} PROPERTIES LABELS "extended;slow")

# scripts/test gives ctest seven slots for each core. A test takes three, or one if it mostly waits.
# Those that wait longest start first.
find_system_tests(waiting "Lab" "^LiveSensors[.]" "Interop[.]" "^MixedChain[.]" "^BfdDaemons[.]")
set_tests_properties(${waiting} PROPERTIES PROCESSORS 1)
find_system_tests(longest "^Lab[.]" "/LabAndSimulator[.].*/strict$" "^Docs.EveryCommand")
set_tests_properties(${longest} PROPERTIES COST 60)

# A peer that other tests keep from the processor would lose packets at any pace.
find_system_tests(alone "_10000_routes$")
set_tests_properties(${alone} PROPERTIES RUN_SERIAL TRUE)
