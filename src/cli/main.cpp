#include "cli/research_program.hpp"

int main(int argc, char** argv) {
  return verip::run_program(verip::operator_program(argv), argc, argv);
}
