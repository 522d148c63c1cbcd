#include "firmware/plan/boot.h"

#include "firmware/plan/hosts.h"

void boot_loader_run(const struct machine *machine, const struct panel_description *description) {
    struct hosts hosts = {.machine = machine};
    plan_link(&hosts.plan, description);
    if (!hosts_power_up(&hosts))
        return;
    hosts_start_clock(&hosts);
    if (!description->unsupported)
        hosts_start_pixels(&hosts);
}
