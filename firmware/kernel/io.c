/* Register access, and register maps over it. */
#include "firmware/kernel/runtime.h"

struct regmap {
    uintptr_t base;
    unsigned int last_offset;
};

u32 kernel_read32(uintptr_t address, struct kernel_site site) {
    if (address < PAGE_SIZE || address > UINT32_MAX)
        kernel_bug(site, "a register read at an address that was never mapped");
    return kernel_machine->read(kernel_machine->context, (uint32_t)address, kernel_place(site));
}

void kernel_write32(u32 value, uintptr_t address, struct kernel_site site) {
    if (address < PAGE_SIZE || address > UINT32_MAX)
        kernel_bug(site, "a register write at an address that was never mapped");
    kernel_machine->write(kernel_machine->context, (uint32_t)address, value, kernel_place(site));
}

void *devm_ioremap_resource(struct device *device, const struct resource *resource) {
    (void)device;
    return resource ? ioremap(resource->start, 0) : ERR_PTR(-EINVAL);
}

void *of_iomap(const struct device_node *node, int index) {
    struct resource resource;
    return of_address_to_resource(node, index, &resource) ? NULL : ioremap(resource.start, 0);
}

void *devm_platform_get_and_ioremap_resource(struct platform_device *device, unsigned int index,
                                             struct resource **resource) {
    struct resource *found = platform_get_resource(device, IORESOURCE_MEM, index);
    if (resource)
        *resource = found;
    return devm_ioremap_resource(&device->dev, found);
}

struct regmap *devm_regmap_init_mmio(struct device *device, void *base, const struct regmap_config *config) {
    (void)device;
    struct regmap *map = kernel_keep(sizeof *map);
    *map = (struct regmap){(uintptr_t)base, config->max_register ? config->max_register : UINT_MAX};
    return map;
}

struct regmap *syscon_node_to_regmap(const struct device_node *node) {
    struct resource resource;
    if (of_address_to_resource(node, 0, &resource))
        return ERR_PTR(-ENODEV);
    const struct regmap_config config = {.max_register = resource_size(&resource) - 4};
    return devm_regmap_init_mmio(NULL, ioremap(resource.start, 0), &config);
}

static int check_offset(const struct regmap *map, unsigned int offset) {
    return offset % 4 ? -EINVAL : offset > map->last_offset ? -EIO : 0;
}

int kernel_regmap_read(struct regmap *map, unsigned int offset, unsigned int *value,
                       struct kernel_site site) {
    const int error = check_offset(map, offset);
    if (!error)
        *value = kernel_read32(map->base + offset, site);
    return error;
}

int kernel_regmap_write(struct regmap *map, unsigned int offset, unsigned int value,
                        struct kernel_site site) {
    const int error = check_offset(map, offset);
    if (!error)
        kernel_write32(value, map->base + offset, site);
    return error;
}

int kernel_regmap_update(struct regmap *map, unsigned int offset, unsigned int mask, unsigned int value,
                         bool always, struct kernel_site site) {
    unsigned int old = 0;
    const int error = kernel_regmap_read(map, offset, &old, site);
    const unsigned int updated = (old & ~mask) | (value & mask);
    return error || (updated == old && !always) ? error : kernel_regmap_write(map, offset, updated, site);
}
