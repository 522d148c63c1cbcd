// Tests of the bare-metal driver in ../c-library.
#include <dsiemu/gtest.hpp>

extern "C" {
#include "../c-library/panel.h"
}

using namespace dsiemu;

static dsiemu_board *hardware;

uint32_t hw_read(uint32_t offset) {
    uint32_t value;
    dsiemu_read(hardware, offset, &value);
    return value;
}

void hw_write(uint32_t offset, uint32_t value) {
    dsiemu_write(hardware, offset, value);
}

void hw_delay_us(uint32_t microseconds) {
    dsiemu_advance(hardware, microseconds * DSIEMU_US);
}

TEST(Panel, WakesInLowPower) {
    const Board board;
    hardware = board;
    ASSERT_TRUE(panel_wake());

    const Record record = Finish(board);
    EXPECT_THAT(record, SentInLP({Dcs({0x3A, 0x77}), Dcs({0x2A, 0, 0, 0, 63}), Dcs({0x11}), Dcs({0x29})}));
    EXPECT_THAT(record, HasNoFindings());
}

TEST(Panel, GivesUpWhenThePllDoesNotLock) {
    const char *const faults[] = {"pll-no-lock", nullptr};
    dsiemu_config config{};
    config.size = sizeof config;
    config.faults = faults;
    const Board board(&config);
    hardware = board;
    EXPECT_FALSE(panel_wake());

    const Record record = Finish(board);
    EXPECT_THAT(record, Sent({}));
    EXPECT_THAT(record, HasFinding("poll-timeout"));
}
