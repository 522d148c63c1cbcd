// The board of dsiemu.h as a SystemC module with a TLM-2.0 target socket, and an initiator that carries a
// Linux driver's accesses to it. Header only: link libdsiemu and SystemC.
#ifndef DSIEMU_SYSTEMC_HPP
#define DSIEMU_SYSTEMC_HPP

#include <tlm>
#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>
#include <tlm_utils/tlm_quantumkeeper.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <map>
#include <string>

#include "dsiemu.h"

namespace dsiemu {

inline int64_t femtoseconds_per_tick() {
    return std::llround(sc_core::sc_get_time_resolution().to_seconds() * 1e15);
}

inline int64_t to_ps(const sc_core::sc_time &time) {
    const int64_t tick = femtoseconds_per_tick();
    const uint64_t ticks = time.value();
    return static_cast<int64_t>(tick < 1000 ? ticks / static_cast<uint64_t>(1000 / tick)
                                            : ticks * static_cast<uint64_t>(tick / 1000));
}

// Rounded up to the time resolution.
inline sc_core::sc_time from_ps(int64_t ps) {
    const int64_t tick = femtoseconds_per_tick();
    return sc_core::sc_time::from_value(
        static_cast<uint64_t>(tick < 1000 ? ps * (1000 / tick) : (ps + tick / 1000 - 1) / (tick / 1000)));
}

// Ports that may be left unbound.
template <typename T>
using OptionalIn = sc_core::sc_port<sc_core::sc_signal_in_if<T>, 1, sc_core::SC_ZERO_OR_MORE_BOUND>;
template <typename T>
using OptionalOut = sc_core::sc_port<sc_core::sc_signal_inout_if<T>, 1, sc_core::SC_ZERO_OR_MORE_BOUND>;

// A lane's wires as in trace.vcd. `hs` is Z while the HS driver is off.
template <template <typename> class Wire>
struct LaneOf {
    explicit LaneOf(const std::string &name)
        : lp_p((name + "_lp_p").c_str()), lp_n((name + "_lp_n").c_str()), hs((name + "_hs").c_str()) {}
    Wire<bool> lp_p, lp_n;
    Wire<sc_dt::sc_logic> hs;
};

// Data lanes 0 to 3, then the clock lane.
template <template <typename> class Wire>
struct LinkOf {
    explicit LinkOf(const std::string &name)
        : lanes{LaneOf<Wire>(name + "_d0"), LaneOf<Wire>(name + "_d1"), LaneOf<Wire>(name + "_d2"),
                LaneOf<Wire>(name + "_d3"), LaneOf<Wire>(name + "_clk")} {}
    LaneOf<Wire> lanes[DSIEMU_LANES];
};

template <typename T>
using Signal = sc_core::sc_signal<T>;
using LinkPorts = LinkOf<OptionalOut>;

// Signals for all the wires of a link.
struct LinkSignals : LinkOf<Signal> {
    using LinkOf::LinkOf;

    void bind(LinkPorts &ports) {
        for (size_t i = 0; i < DSIEMU_LANES; i++) {
            ports.lanes[i].lp_p.bind(lanes[i].lp_p);
            ports.lanes[i].lp_n.bind(lanes[i].lp_n);
            ports.lanes[i].hs.bind(lanes[i].hs);
        }
    }

    // Under the names of trace.vcd, such as dsi0.d0_lp_p for the scope "dsi0".
    void trace(sc_core::sc_trace_file *file, const std::string &scope) const {
        for (size_t i = 0; i < DSIEMU_LANES; i++) {
            const std::string lane = scope + (i == DSIEMU_CLOCK_LANE ? ".clk" : ".d" + std::to_string(i));
            sc_core::sc_trace(file, lanes[i].lp_p, lane + "_lp_p");
            sc_core::sc_trace(file, lanes[i].lp_n, lane + "_lp_n");
            sc_core::sc_trace(file, lanes[i].hs, lane + "_hs");
        }
    }
};

// Both hosts, their lanes and the panel. It has no clock: it wakes for the model's events, and for each edge
// of a link whose ports are bound. An access may run the model ahead of the kernel; outputs still change at
// their own times.
class Dsi : public sc_core::sc_module {
public:
    tlm_utils::simple_target_socket<Dsi> socket{"socket"};
    OptionalIn<bool> resetn{"resetn"}; // the APB reset of both hosts, active low
    sc_core::sc_vector<OptionalOut<bool>> irq{"irq", DSIEMU_LINKS};
    sc_core::sc_vector<OptionalIn<bool>> pins{"pins", DSIEMU_PIN_TE}; // the panel's inputs, by dsiemu_pin
    OptionalOut<bool> te{"te"};
    LinkPorts links[DSIEMU_LINKS]{LinkPorts("dsi0"), LinkPorts("dsi1")};

    SC_HAS_PROCESS(Dsi);
    // A configuration that cannot be used is an SC_REPORT_ERROR.
    explicit Dsi(const sc_core::sc_module_name &name, const dsiemu_config *config = nullptr)
        : sc_module(name) {
        if (dsiemu_create(config, &board_) != DSIEMU_OK)
            SC_REPORT_ERROR("dsiemu", dsiemu_error());
        socket.register_b_transport(this, &Dsi::b_transport);
        socket.register_transport_dbg(this, &Dsi::transport_dbg);
        SC_METHOD(wake);
        sensitive << due_ << resetn;
        for (auto &pin : pins)
            sensitive << pin;
    }
    ~Dsi() override { dsiemu_destroy(board_); }

    // Brings the model up to the kernel's time.
    void sync() { dsiemu_advance_to(board_, to_ps(sc_core::sc_time_stamp())); }
    // For every call of dsiemu.h but dsiemu_destroy. It syncs first.
    dsiemu_board *board() {
        sync();
        return board_;
    }
    uint64_t wakeups() const { return wakeups_; }

private:
    // A change of the lanes, or else of `port`.
    struct Change {
        dsiemu_levels levels;
        OptionalOut<bool> *port;
        bool level;
    };

    static Dsi &self(void *context) { return *static_cast<Dsi *>(context); }

    void start_of_simulation() override {
        dsiemu_observer observer{};
        observer.size = sizeof observer;
        observer.context = this;
        observer.on_change = [](void *context) { self(context).schedule(); };
        observer.on_interrupt = [](void *context, int64_t t_ps, uint32_t link, bool level) {
            self(context).queue(t_ps, self(context).irq[link], level);
        };
        observer.on_pin = [](void *context, int64_t t_ps, dsiemu_pin pin, bool level) {
            if (pin == DSIEMU_PIN_TE)
                self(context).queue(t_ps, self(context).te, level);
        };
        for (uint32_t link = 0; link < DSIEMU_LINKS && board_; link++) {
            for (const auto &lane : links[link].lanes)
                drawn_[link] = drawn_[link] || lane.lp_p.size() || lane.lp_n.size() || lane.hs.size();
            changes_.emplace(0, Change{*dsiemu_get_levels(board_, link), nullptr, false});
            queue(0, irq[link], dsiemu_interrupt(board_, link));
        }
        if (drawn_[0] || drawn_[1])
            observer.on_edge = [](void *context, const dsiemu_levels *levels) {
                if (self(context).drawn_[levels->link])
                    self(context).changes_.emplace(levels->t_ps, Change{*levels, nullptr, false});
            };
        dsiemu_observe(board_, &observer);
    }

    void queue(int64_t t_ps, OptionalOut<bool> &port, bool level) {
        if (port.size())
            changes_.emplace(t_ps, Change{{}, &port, level});
    }

    void schedule() {
        if (waking_ || !sc_core::sc_is_running())
            return;
        int64_t next =
            std::min(dsiemu_next_event(board_), changes_.empty() ? DSIEMU_NEVER : changes_.begin()->first);
        for (uint32_t link = 0; link < DSIEMU_LINKS; link++)
            if (drawn_[link])
                next = std::min(next, dsiemu_next_edge(board_, link));
        due_.cancel();
        if (next != DSIEMU_NEVER)
            due_.notify(std::max(from_ps(next), sc_core::sc_time_stamp()) - sc_core::sc_time_stamp());
    }

    void wake() {
        waking_ = true;
        sync();
        take_inputs(wakeups_++ == 0);
        const int64_t now = to_ps(sc_core::sc_time_stamp());
        for (; !changes_.empty() && changes_.begin()->first <= now; changes_.erase(changes_.begin()))
            drive(changes_.begin()->second);
        waking_ = false;
        schedule();
    }

    void take_inputs(bool first) {
        if (resetn.size() && resetn->read() != out_of_reset_) {
            out_of_reset_ = resetn->read();
            dsiemu_set_gate(board_, DSIEMU_GATE_RESETN0, out_of_reset_);
            dsiemu_set_gate(board_, DSIEMU_GATE_RESETN1, out_of_reset_);
        }
        for (size_t pin = 0; pin < pins.size(); pin++)
            if (pins[pin].size() && (first || pins[pin]->event()))
                dsiemu_set_pin(board_, static_cast<dsiemu_pin>(pin), pins[pin]->read());
    }

    template <typename T>
    static void put(OptionalOut<T> &port, const T &value) {
        if (port.size())
            port->write(value);
    }

    void drive(const Change &change) {
        if (change.port)
            return put(*change.port, change.level);
        const dsiemu_levels &levels = change.levels;
        for (size_t i = 0; i < DSIEMU_LANES; i++) {
            auto &lane = links[levels.link].lanes[i];
            const auto bit = [i](uint8_t mask) { return (mask >> i & 1) != 0; };
            put(lane.lp_p, bit(levels.lp_p));
            put(lane.lp_n, bit(levels.lp_n));
            put(lane.hs, bit(levels.hs_on) ? sc_dt::sc_logic(bit(levels.hs)) : sc_dt::SC_LOGIC_Z);
        }
    }

    // The APB carries whole words only.
    static tlm::tlm_response_status check(const tlm::tlm_generic_payload &payload) {
        if (payload.get_address() > UINT32_MAX)
            return tlm::TLM_ADDRESS_ERROR_RESPONSE;
        if (payload.get_data_length() != 4 ||
            (payload.get_streaming_width() && payload.get_streaming_width() < 4))
            return tlm::TLM_BURST_ERROR_RESPONSE;
        for (unsigned i = 0;
             payload.get_byte_enable_ptr() && i < std::min(4U, payload.get_byte_enable_length()); i++)
            if (payload.get_byte_enable_ptr()[i] != TLM_BYTE_ENABLED)
                return tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE;
        const bool has_data = payload.get_data_ptr() || payload.get_command() == tlm::TLM_IGNORE_COMMAND;
        return has_data ? tlm::TLM_OK_RESPONSE : tlm::TLM_GENERIC_ERROR_RESPONSE;
    }

    dsiemu_status transfer(const tlm::tlm_generic_payload &payload, uint32_t offset, bool debug) {
        const auto address = static_cast<uint32_t>(payload.get_address() + offset);
        uint32_t word = 0;
        if (payload.is_write()) {
            std::memcpy(&word, payload.get_data_ptr() + offset, sizeof word);
            return debug ? dsiemu_poke(board_, address, word) : dsiemu_write(board_, address, word);
        }
        const dsiemu_status status = debug || !payload.is_read() ? dsiemu_peek(board_, address, &word)
                                                                 : dsiemu_read(board_, address, &word);
        if (payload.is_read() && (status == DSIEMU_OK || !debug))
            std::memcpy(payload.get_data_ptr() + offset, &word, sizeof word);
        return status;
    }

    void b_transport(tlm::tlm_generic_payload &payload, sc_core::sc_time &delay) {
        payload.set_response_status(check(payload));
        if (!payload.is_response_ok())
            return;
        const sc_core::sc_time start = sc_core::sc_time_stamp() + delay;
        dsiemu_advance_to(board_, to_ps(start));
        const dsiemu_status status = transfer(payload, 0, false);
        delay = std::max(start, from_ps(dsiemu_now(board_))) - sc_core::sc_time_stamp();
        if (status == DSIEMU_UNMAPPED || status == DSIEMU_UNALIGNED)
            payload.set_response_status(tlm::TLM_ADDRESS_ERROR_RESPONSE);
        else if (status != DSIEMU_OK && status != DSIEMU_ENDLESS_POLL)
            payload.set_response_status(tlm::TLM_GENERIC_ERROR_RESPONSE);
    }

    // Whole words, up to the first that fails.
    unsigned transport_dbg(tlm::tlm_generic_payload &payload) {
        if (!payload.get_data_ptr() || payload.get_address() > UINT32_MAX ||
            !(payload.is_read() || payload.is_write()))
            return 0;
        sync();
        unsigned done = 0;
        while (payload.get_data_length() - done >= 4 && transfer(payload, done, true) == DSIEMU_OK)
            done += 4;
        return done;
    }

    dsiemu_board *board_ = nullptr;
    sc_core::sc_event due_;
    std::multimap<int64_t, Change> changes_;
    bool drawn_[DSIEMU_LINKS] = {};
    bool out_of_reset_ = true, waking_ = false;
    uint64_t wakeups_ = 0;
};

// A processor's side of the bus. Give bus() to dsiemu_load_driver and call the driver from an SC_THREAD: its
// accesses become transactions with physical addresses, and it runs ahead of the kernel by up to the global
// quantum.
class Initiator : public sc_core::sc_module {
public:
    tlm_utils::simple_initiator_socket<Initiator> socket{"socket"};

    explicit Initiator(const sc_core::sc_module_name &name) : sc_module(name) {
        bus_.size = sizeof bus_;
        bus_.context = this;
        bus_.read = [](void *context, uint32_t address) { return self(context).read(address); };
        bus_.write = [](void *context, uint32_t address, uint32_t value) {
            self(context).write(address, value);
        };
        bus_.now = [](void *context) { return to_ps(self(context).keeper_.get_current_time()); };
        bus_.wait_until = [](void *context, int64_t t_ps) { self(context).wait_until(from_ps(t_ps)); };
    }

    const dsiemu_bus *bus() const { return &bus_; }
    uint32_t read(uint32_t address) { return transfer(tlm::TLM_READ_COMMAND, address, 0); }
    void write(uint32_t address, uint32_t value) { transfer(tlm::TLM_WRITE_COMMAND, address, value); }
    void wait_until(const sc_core::sc_time &time) {
        keeper_.set(std::max(time, keeper_.get_current_time()) - sc_core::sc_time_stamp());
        if (keeper_.need_sync())
            sync();
    }
    // Lets the kernel catch up.
    void sync() { keeper_.sync(); }

private:
    static Initiator &self(void *context) { return *static_cast<Initiator *>(context); }

    uint32_t transfer(tlm::tlm_command command, uint32_t address, uint32_t word) {
        tlm::tlm_generic_payload payload;
        payload.set_command(command);
        payload.set_address(address);
        payload.set_data_ptr(reinterpret_cast<unsigned char *>(&word));
        payload.set_data_length(sizeof word);
        payload.set_streaming_width(sizeof word);
        sc_core::sc_time delay = keeper_.get_local_time();
        socket->b_transport(payload, delay);
        keeper_.set(delay);
        if (payload.is_response_error())
            SC_REPORT_WARNING("dsiemu", payload.get_response_string().c_str());
        wait_until(keeper_.get_current_time());
        return word;
    }

    dsiemu_bus bus_{};
    tlm_utils::tlm_quantumkeeper keeper_;
};

} // namespace dsiemu

#endif
