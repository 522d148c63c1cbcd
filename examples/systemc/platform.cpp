// A virtual platform: a processor runs the bundled rk32 driver in an SC_THREAD, and reaches the DSI host
// through a TLM socket. With examples/misprint/panel.dtsi the driver prints "HS mode" for a command that the
// lanes carry in LP.
//
// usage: platform PANEL_FILE
#include <dsiemu/systemc.hpp>

#include <iomanip>
#include <iostream>

struct Platform : sc_core::sc_module {
    dsiemu::Initiator cpu{"cpu"};
    dsiemu::Dsi dsi;
    sc_core::sc_signal<bool> resetn{"resetn"}, irq{"irq"};
    bool worked = false;

    SC_HAS_PROCESS(Platform);
    Platform(const sc_core::sc_module_name &name, const dsiemu_config &config)
        : sc_module(name), dsi("dsi", &config) {
        cpu.socket.bind(dsi.socket);
        dsi.resetn.bind(resetn);
        dsi.irq[0].bind(irq);
        SC_THREAD(boot);
    }

    void boot() {
        wait(1, sc_core::SC_US);
        resetn.write(true);
        wait(1, sc_core::SC_US);

        dsiemu_driver_config driver{};
        driver.size = sizeof driver;
        driver.name = "rk32";
        driver.bus = cpu.bus();
        dsiemu_board *board = dsi.board();
        worked = dsiemu_load_driver(board, &driver) == DSIEMU_OK &&
                 dsiemu_enable_driver(board) == DSIEMU_OK && dsiemu_show_frames(board, 1) == DSIEMU_OK &&
                 dsiemu_disable_driver(board) == DSIEMU_OK && dsiemu_finish(board) == DSIEMU_OK;
        if (!worked)
            std::cerr << dsiemu_error() << '\n';
        cpu.sync();
        sc_core::sc_stop();
    }
};

static std::ostream &line_at(int64_t t_ps) {
    return std::cout << std::fixed << std::setprecision(3) << std::setw(9)
                     << static_cast<double>(t_ps) / DSIEMU_MS << " ms  ";
}

static void print_traffic(dsiemu_board *board) {
    dsiemu_observer observer{};
    observer.size = sizeof observer;
    observer.on_log = [](void *, int64_t t_ps, const char *line) {
        line_at(t_ps) << "driver: " << line << '\n';
    };
    observer.on_packet = [](void *, const dsiemu_packet *packet) {
        line_at(packet->t_ps) << "lanes:  " << (packet->mode == DSIEMU_LP ? "LP " : "HS ") << packet->name
                              << ", size " << packet->data_size << '\n';
    };
    dsiemu_observe(board, &observer);
}

int sc_main(int argc, char **argv) {
    if (argc != 2) {
        std::cerr << "usage: platform PANEL_FILE\n";
        return 2;
    }
    dsiemu_config config{};
    config.size = sizeof config;
    config.panel_file = argv[1];
    tlm_utils::tlm_quantumkeeper::set_global_quantum(sc_core::sc_time(100, sc_core::SC_US));
    Platform platform("platform", config);
    dsiemu_board *board = platform.dsi.board();
    print_traffic(board);

    sc_core::sc_start();

    for (size_t i = 0; const dsiemu_finding *finding = dsiemu_finding_at(board, i); i++)
        std::cout << (finding->cause ? "  so: " : "") << finding->text << '\n';
    std::cout << "frames shown: " << dsiemu_get_panel(board)->frames << "; the module woke "
              << platform.dsi.wakeups() << " times in " << sc_core::sc_time_stamp().to_seconds() << " s\n";
    return platform.worked ? 0 : 1;
}
