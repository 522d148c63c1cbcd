/* A panel that the device tree describes: its pins and its commands. Nodes are found by name. */
#include <linux/delay.h>
#include <linux/gpio.h>
#include <linux/of_gpio.h>
#include <linux/platform_device.h>
#include <linux/slab.h>

#include "mipi_dsi.h"

enum { BOTH_HOSTS = 2, MHZ = 1000000 };

/* Defect (long-commands): lengths are held in 8 bits, so a payload of more than 253 bytes wraps round. */
typedef u8 command_length;

struct dcs_cmd {
    struct list_head list;
    const char *name;
    u8 type; /* HSDT or LPDT */
    u8 dsi_id;
    command_length cmd_len;
    u32 *cmds; /* the data type, then the bytes */
    u32 delay_ms;
};

struct panel_pin {
    int gpio; /* negative if there is none */
    bool active_level;
    u32 delay_ms;
};

static struct mipi_screen {
    bool screen_init;
    unsigned int dsi_lane, mipi_dsi_num;
    u32 hs_tx_clk_hz;
    struct panel_pin lcd_en, lcd_rst;
    struct list_head cmdlist_head;
} screen = {.dsi_lane = 4, .mipi_dsi_num = 1, .lcd_en.gpio = -1, .lcd_rst.gpio = -1};

unsigned int rk_mipi_get_dsi_num(void) {
    return screen.mipi_dsi_num;
}

unsigned int rk_mipi_get_dsi_lane(void) {
    return screen.dsi_lane;
}

u32 rk_mipi_get_dsi_clk(void) {
    return screen.hs_tx_clk_hz;
}

static void set_pin(const struct panel_pin *pin, bool active) {
    if (!gpio_is_valid(pin->gpio))
        return;
    gpio_direction_output(pin->gpio, active == pin->active_level);
    mdelay(pin->delay_ms);
}

static void send_to(unsigned int id, const u8 *message, u32 length) {
    if (dsi_send_packet(id, message, length) < 0)
        MIPI_TRACE("dsi%u did not take the command\n", id);
}

static void send_to_all(enum dcs_command command, u32 delay_ms) {
    const u8 message[] = {LPDT, DTYPE_DCS_SWRITE_0P, (u8)command};
    for (unsigned int id = 0; id < screen.mipi_dsi_num; id++)
        send_to(id, message, sizeof message);
    msleep(delay_ms);
}

static void send_command(const struct dcs_cmd *command) {
    if (command->type != LPDT && command->type != HSDT) {
        MIPI_DBG("%s: there is no mode %u; skipped\n", command->name, command->type);
        return;
    }
    const command_length length = (command_length)(command->cmd_len + 1U);
    u8 *message = kmalloc(command->cmd_len + 1U, GFP_KERNEL);
    if (!message) {
        MIPI_TRACE("no memory for %s\n", command->name);
        return;
    }
    message[MESSAGE_MODE] = command->type;
    for (u32 i = 0; i < command->cmd_len; i++)
        message[MESSAGE_TYPE + i] = (u8)command->cmds[i];

    if (command->dsi_id == 0 || command->dsi_id == BOTH_HOSTS)
        send_to(0, message, length);
    if (command->dsi_id == 1 || command->dsi_id == BOTH_HOSTS)
        send_to(1, message, length);
    if (command->dsi_id > BOTH_HOSTS)
        MIPI_DBG("%s: there is no host %u; skipped\n", command->name, command->dsi_id);
    if (command->delay_ms)
        udelay(command->delay_ms * 1000U);
    kfree(message);
}

static void rk_mipi_screen_cmd_init(void) {
    const struct list_head *head = &screen.cmdlist_head;
    if (screen.screen_init) {
        for (struct list_head *at = head->next; at != head; at = at->next)
            send_command(list_entry(at, struct dcs_cmd, list));
    } else {
        send_to_all(dcs_exit_sleep_mode, 20);
        send_to_all(dcs_set_display_on, 20);
    }
}

void rk_mipi_screen(void) {
    set_pin(&screen.lcd_en, false);
    set_pin(&screen.lcd_en, true);
    set_pin(&screen.lcd_rst, false);
    set_pin(&screen.lcd_rst, true);
    for (unsigned int id = 0; id < screen.mipi_dsi_num; id++) {
        dsi_enable_hs_clk(id, true);
        dsi_enable_video_mode(id, false);
        dsi_enable_command_mode(id, true);
    }
    rk_mipi_screen_cmd_init();
    for (unsigned int id = 0; id < screen.mipi_dsi_num; id++) {
        dsi_enable_command_mode(id, false);
        dsi_enable_video_mode(id, true);
    }
}

void rk_mipi_screen_standby(void) {
    send_to_all(dcs_set_display_off, 30);
    send_to_all(dcs_enter_sleep_mode, 100);
    set_pin(&screen.lcd_en, false);
    set_pin(&screen.lcd_rst, false);
}

static int parse_rate(const struct device_node *node) {
    u32 mbps;
    if (of_property_read_u32(node, "rockchip,dsi_hs_clk", &mbps))
        return 0;
    if (mbps <= 90 || mbps >= 1500) {
        MIPI_TRACE("rockchip,dsi_hs_clk is %u, outside 91 to 1499\n", mbps);
        return -EINVAL;
    }
    screen.hs_tx_clk_hz = mbps * MHZ;
    return 0;
}

static int parse_link(const struct device_node *node) {
    u32 init = 0, lanes = 4, count = 1;
    of_property_read_u32(node, "rockchip,screen_init", &init);
    of_property_read_u32(node, "rockchip,dsi_lane", &lanes);
    of_property_read_u32(node, "rockchip,mipi_dsi_num", &count);
    if (init > 1) {
        MIPI_TRACE("rockchip,screen_init is %u, not 0 or 1\n", init);
        return -EINVAL;
    }
    screen.screen_init = init;
    screen.dsi_lane = lanes >= 1 && lanes <= 4 ? lanes : 4;
    if (parse_rate(node))
        return -EINVAL;
    if (count != 1 && count != 2) {
        MIPI_TRACE("rockchip,mipi_dsi_num is %u, not 1 or 2\n", count);
        return -EINVAL;
    }
    screen.mipi_dsi_num = count;
    return 0;
}

static int parse_pin(const struct device_node *parent, const char *name, struct panel_pin *pin) {
    const struct device_node *node = parent ? of_get_child_by_name(parent, name) : NULL;
    enum of_gpio_flags flags = 0;
    if (!node)
        return 0;
    of_property_read_u32(node, "rockchip,delay", &pin->delay_ms);
    pin->gpio = of_get_named_gpio_flags(node, "rockchip,gpios", 0, &flags);
    pin->active_level = !(flags & OF_GPIO_ACTIVE_LOW);
    if (!gpio_is_valid(pin->gpio)) {
        MIPI_TRACE("%s has no valid rockchip,gpios\n", name);
        return -EINVAL;
    }
    return gpio_request(pin->gpio, name);
}

static struct dcs_cmd *new_command(void) {
    /* Defect (command-defaults): the record is not cleared, so a property that is missing or refused leaves
     * whatever the heap held. Without dsi_id or cmd_type the command is skipped; without cmd_delay, it waits
     * long. */
    return kmalloc(sizeof(struct dcs_cmd), GFP_KERNEL);
}

static void parse_command_options(const struct device_node *node, struct dcs_cmd *command) {
    u32 value;
    if (!of_property_read_u32(node, "rockchip,dsi_id", &value)) {
        if (value <= (screen.mipi_dsi_num == 2 ? BOTH_HOSTS : 0))
            command->dsi_id = (u8)value;
        else
            MIPI_TRACE("%s: rockchip,dsi_id is %u, which does not match the hosts\n", node->name, value);
    }
    if (!of_property_read_u32(node, "rockchip,cmd_type", &value)) {
        if (value == HSDT || value == LPDT)
            command->type = (u8)value;
        else
            MIPI_TRACE("%s: rockchip,cmd_type is %u, not HSDT or LPDT\n", node->name, value);
    }
    if (!of_property_read_u32(node, "rockchip,cmd_delay", &value))
        command->delay_ms = value;
}

static int parse_command(const struct device_node *node) {
    const int cells = of_property_count_u32_elems(node, "rockchip,cmd");
    if (cells <= 0) {
        MIPI_TRACE("%s has no rockchip,cmd\n", node->name);
        return -EINVAL;
    }
    struct dcs_cmd *command = new_command();
    u32 *cmds = kmalloc_array((size_t)cells, sizeof *cmds, GFP_KERNEL);
    if (!command || !cmds) {
        MIPI_TRACE("no memory for %s\n", node->name);
        kfree(command);
        kfree(cmds);
        return -ENOMEM;
    }
    of_property_read_u32_array(node, "rockchip,cmd", cmds, (size_t)cells);
    command->name = node->name;
    command->cmds = cmds;
    command->cmd_len = (command_length)cells;
    parse_command_options(node, command);
    list_add_tail(&command->list, &screen.cmdlist_head);
    return 0;
}

static int rk_mipi_screen_init_dt(void) {
    const struct device_node *link = of_find_node_by_name(NULL, "mipi_dsi_init");
    const struct device_node *pins = of_find_node_by_name(NULL, "mipi_power_ctr");
    const struct device_node *commands = of_find_node_by_name(NULL, "screen-on-cmds");
    int error = link ? parse_link(link) : 0;
    if (!error)
        error = parse_pin(pins, "mipi_lcd_rst", &screen.lcd_rst);
    if (!error)
        error = parse_pin(pins, "mipi_lcd_en", &screen.lcd_en);
    for (const struct device_node *node = commands ? commands->child : NULL; node && !error;
         node = node->sibling)
        error = parse_command(node);
    return error;
}

static int __init rk_mipi_screen_probe(struct platform_device *pdev) {
    const int error = rk_mipi_screen_init_dt();
    if (error) {
        /* Defect (refused-panel): the host does not learn of this. It starts with what was read so far: after
         * a bad dsi_hs_clk, at 1500 Mbit/s and with no pins and no commands. */
        dev_err(&pdev->dev, "the panel's nodes are refused\n");
    }
    return error;
}

static struct platform_driver mipi_screen_driver = {.driver = {.name = "rk_mipi_screen"}};

static int __init rk_mipi_screen_init(void) {
    INIT_LIST_HEAD(&screen.cmdlist_head);
    platform_device_register_simple("rk_mipi_screen", PLATFORM_DEVID_NONE, NULL, 0);
    return platform_driver_probe(&mipi_screen_driver, rk_mipi_screen_probe);
}
subsys_initcall_sync(rk_mipi_screen_init);
