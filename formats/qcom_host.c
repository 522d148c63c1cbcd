#include "formats/qcom_host.h"

#include <string.h>

#include "formats/tree/tree.h"

#define MDSS "qcom,mdss-dsi-"

static const char *const triggers[] = {
    "none", "", "trigger_te", "", "trigger_sw", "trigger_sw_seof", "trigger_sw_te", NULL};
static const char *const lane_maps[] = {"lane_map_0123", "lane_map_3012", "lane_map_2301",
                                        "lane_map_1230", "lane_map_0321", "lane_map_1032",
                                        "lane_map_2103", "lane_map_3210", NULL};
static const char *const color_orders[] = {
    "rgb_swap_rgb", "rgb_swap_rbg", "rgb_swap_bgr", "rgb_swap_brg", "rgb_swap_grb", "rgb_swap_gbr", NULL};
static const char *const backlights[] = {"bl_ctrl_pwm", "bl_ctrl_wled", "bl_ctrl_dcs", NULL};

const struct qcom_host_names qcom_host_names[QCOM_HOST_FIELD_COUNT] = {
    {{"TClkPost", "panel_timing", "tclk_post", 2}, MDSS "t-clk-post", NULL, false},
    {{"TClkPre", "panel_timing", "tclk_pre", 3}, MDSS "t-clk-pre", NULL, false},
    {{"DSIMDPTrigger", "panel_timing", "dsi_mdp_trigger", 0}, MDSS "mdp-trigger", triggers, false},
    {{"DSIDMATrigger", "panel_timing", "dsi_dma_trigger", 1}, MDSS "dma-trigger", triggers, false},
    {{"DSILaneMap", "lane_configuration", "dsi_lanemap", 1}, MDSS "lane-map", lane_maps, false},
    {{"ColorOrder", "color_info", "color_order", 1}, MDSS "color-order", color_orders, false},
    {{"UnderFlowColor", "color_info", "underflow_color", 2}, MDSS "underflow-color", NULL, false},
    {{"HSyncSkew", "panel_resolution", "hsync_skew", 5}, MDSS "h-sync-skew", NULL, false},
    {{"HSyncPulse", "videopanel_info", "hsync_pulse", 0}, MDSS "h-sync-pulse", NULL, false},
    {{"BLLPEOFPowerMode", "videopanel_info", "bllp_eof_power_mode", 4},
     MDSS "bllp-eof-power-mode",
     NULL,
     true},
    {{"BLLPPowerMode", "videopanel_info", "bllp_power_mode", 5}, MDSS "bllp-power-mode", NULL, true},
    {{"TECheckEnable", "commandpanel_info", "techeck_enable", 0}, MDSS "te-check-enable", NULL, true},
    {{"TEPinSelect", "commandpanel_info", "tepin_select", 1}, MDSS "te-pin-select", NULL, false},
    {{"TEUsingTEPin", "commandpanel_info", "teusing_tepin", 2}, MDSS "te-using-te-pin", NULL, true},
    {{"TEDCSCommand", "commandpanel_info", "tedcs_command", 9}, MDSS "te-dcs-command", NULL, false},
    {{"BLPMICControlType", "backlight", "bl_pmic_controltype", 4},
     MDSS "bl-pmic-control-type",
     backlights,
     false},
};

static const struct dt_node *holder_of(const struct dt_node *node, const char *name) {
    while (node && !dt_property(node, name))
        node = node->parent;
    return node;
}

struct qcom_host qcom_host_of_tree(const struct dt_node *node) {
    struct qcom_host host = {0};
    /* In a snippet, the absence of a flag says nothing. */
    const bool whole = holder_of(node, MDSS "lane-0-state") != NULL;
    for (size_t field = 0; field < QCOM_HOST_FIELD_COUNT; field++) {
        const struct qcom_host_names *names = &qcom_host_names[field];
        const struct dt_node *holder = holder_of(node, names->property);
        const char *string = holder && names->choices ? dt_string(holder, names->property) : NULL;
        for (uint32_t value = 0; string && names->choices[value]; value++) {
            host.values[field] = strcmp(string, names->choices[value]) == 0 ? value : host.values[field];
            host.given[field] = true;
        }
        if (names->flag) {
            host.values[field] = holder != NULL;
            host.given[field] = holder || whole;
        } else if (holder && !names->choices && dt_cell_count(dt_property(holder, names->property))) {
            host.values[field] = dt_cell(dt_property(holder, names->property), 0);
            host.given[field] = true;
        }
    }
    const struct dt_node *holder = holder_of(node, MDSS "panel-timings");
    const struct dt_property *timings = holder ? dt_property(holder, MDSS "panel-timings") : NULL;
    for (; timings && host.phy_timing_count < timings->size && host.phy_timing_count < QCOM_PHY_TIMINGS;
         host.phy_timing_count++)
        host.phy_timings[host.phy_timing_count] = timings->value[host.phy_timing_count];
    return host;
}
