/* The options that choose a driver, for struct driver_options. `run` and `test` share them. */
#ifndef DSIEMU_CLI_RUN_OPTIONS_H
#define DSIEMU_CLI_RUN_OPTIONS_H

#include "cli/command.h"
#include "firmware/loader/loader.h"

extern const struct option_spec driver_option_table[];

#endif
