#include "research/cli/commands.hpp"

int main(int argc, char** argv) {
  return verip::run_program(verip::research_program(), argc, argv);
}
