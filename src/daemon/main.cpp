#include "daemon/program.hpp"

int main(int argc, char** argv) { return verip::run_program(verip::veripd_program(), argc, argv); }
