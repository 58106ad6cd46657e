#include "app/commands/program.hpp"

int main(int argc, char** argv) { return stiles::run_program({argv + 1, argv + argc}); }
