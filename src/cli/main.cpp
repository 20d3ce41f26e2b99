#include "cli/commands.hpp"

int main(int argc, char** argv) { return verip::run_program(verip::verip_program(), argc, argv); }
