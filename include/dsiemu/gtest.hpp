// GoogleTest matchers for what a driver did to a board. Header only: link libdsiemu and GoogleMock.
//
//     dsiemu::Board board;
//     my_panel_init(board);
//     EXPECT_THAT(dsiemu::Finish(board), AllOf(SentInLP({Dcs({0x11}), Dcs({0x29})}), HasNoFindings()));
#ifndef DSIEMU_GTEST_HPP
#define DSIEMU_GTEST_HPP

#include <gmock/gmock.h>

#include <algorithm>
#include <ostream>
#include <string>
#include <utility>
#include <vector>

#include "dsiemu.h"

namespace dsiemu {

// Owns a board. A configuration that cannot be used fails the test.
class Board {
public:
    explicit Board(const dsiemu_config *config = nullptr) {
        if (dsiemu_create(config, &board_) != DSIEMU_OK)
            ADD_FAILURE() << dsiemu_error();
    }
    ~Board() { dsiemu_destroy(board_); }
    Board(const Board &) = delete;
    Board &operator=(const Board &) = delete;
    operator dsiemu_board *() const { return board_; }

private:
    dsiemu_board *board_ = nullptr;
};

using Bytes = std::vector<uint8_t>;
enum class Speed { Any, LP, HS };

// One that was seen, or one that is expected.
struct Packet {
    Packet(uint8_t data_type, Bytes bytes) : type(data_type), data(std::move(bytes)) {}
    uint8_t type;
    Bytes data;
    Speed speed = Speed::Any;
    uint8_t vc = 0, link = 0;
    uint32_t flaws = 0;
    std::string name, source; // not compared
};

// A write of these bytes, with the data type that their number calls for.
inline Packet Dcs(const Bytes &bytes) {
    return {static_cast<uint8_t>(bytes.size() == 1 ? 0x05 : bytes.size() == 2 ? 0x15 : 0x39), bytes};
}
inline Packet Generic(const Bytes &bytes) {
    return {static_cast<uint8_t>(bytes.size() > 2 ? 0x29 : 0x03 | bytes.size() << 4), bytes};
}
inline Packet InLP(Packet packet) {
    packet.speed = Speed::LP;
    return packet;
}
inline Packet InHS(Packet packet) {
    packet.speed = Speed::HS;
    return packet;
}

struct Finding {
    std::string id;
    dsiemu_severity severity;
    std::string text, fix, cause; // `cause` is an id
};

// What the matchers look at. EoTp and null packets are left out.
struct Record {
    std::vector<Packet> sent, replies;
    std::vector<Finding> findings;
};

// So far. Packets that are still queued are not in it, and nor are the findings that only the end of a run
// shows.
inline Record Snapshot(dsiemu_board *board) {
    const auto text = [](const char *given) { return std::string(given ? given : ""); };
    Record record;
    for (size_t i = 0; const dsiemu_packet *seen = dsiemu_packet_at(board, i); i++) {
        if (!seen->from_panel && !seen->flaws && (seen->type == 0x08 || seen->type == 0x09))
            continue;
        Packet packet(seen->type, Bytes(seen->data, seen->data + seen->data_size));
        packet.speed = seen->mode == DSIEMU_LP ? Speed::LP : Speed::HS;
        packet.vc = seen->vc;
        packet.link = seen->link;
        packet.flaws = seen->flaws;
        packet.name = text(seen->name);
        packet.source = text(seen->source);
        (seen->from_panel ? record.replies : record.sent).push_back(packet);
    }
    for (size_t i = 0; const dsiemu_finding *found = dsiemu_finding_at(board, i); i++)
        record.findings.push_back({found->id, found->severity, found->text, text(found->fix),
                                   found->cause ? found->cause->id : ""});
    return record;
}

// Ends the run with dsiemu_finish.
inline Record Finish(dsiemu_board *board) {
    if (dsiemu_finish(board) != DSIEMU_OK)
        ADD_FAILURE() << dsiemu_error();
    return Snapshot(board);
}

inline std::ostream &operator<<(std::ostream &out, const Packet &packet) {
    const auto hex = [](uint8_t byte) {
        return std::string{"0123456789ABCDEF"[byte >> 4], "0123456789ABCDEF"[byte & 15]};
    };
    out << (packet.speed == Speed::LP   ? "LP "
            : packet.speed == Speed::HS ? "HS "
                                        : "")
        << hex(packet.type) << ":";
    for (const uint8_t byte : packet.data)
        out << " " << hex(byte);
    if (packet.vc)
        out << " on channel " << +packet.vc;
    if (packet.link)
        out << " on DSI" << +packet.link;
    if (packet.flaws)
        out << " damaged";
    if (!packet.name.empty())
        out << " (" << packet.name << (packet.source.empty() ? "" : ", ") << packet.source << ")";
    return out;
}

inline std::ostream &operator<<(std::ostream &out, const Finding &finding) {
    return out << finding.text;
}

inline std::ostream &operator<<(std::ostream &out, const Record &record) {
    out << record.sent.size() << " sent, " << record.replies.size() << " replied, " << record.findings.size()
        << " found";
    for (const Packet &packet : record.sent)
        out << "\n    sent " << packet;
    for (const Packet &packet : record.replies)
        out << "\n    reply " << packet;
    for (const Finding &finding : record.findings)
        out << "\n    " << (finding.cause.empty() ? "" : "  so: ") << finding;
    return out << "\n";
}

namespace detail {

// Empty if there is none.
inline std::string difference(const Packet &seen, const Packet &wanted) {
    if (seen.type != wanted.type)
        return "its data type differs";
    if (seen.data.size() != wanted.data.size())
        return "its length differs";
    const auto differs = std::mismatch(seen.data.begin(), seen.data.end(), wanted.data.begin()).first;
    if (differs != seen.data.end())
        return "byte " + std::to_string(differs - seen.data.begin()) + " differs";
    if (wanted.speed != Speed::Any && seen.speed != wanted.speed)
        return "its mode differs";
    if (seen.vc != wanted.vc || seen.link != wanted.link)
        return "its channel or its link differs";
    return seen.flaws == wanted.flaws ? "" : "its ECC or its checksum differs";
}

struct PacketsMatcher {
    using is_gtest_matcher = void;
    bool replies;
    std::vector<Packet> wanted;

    bool MatchAndExplain(const Record &record, testing::MatchResultListener *why) const {
        const std::vector<Packet> &seen = replies ? record.replies : record.sent;
        for (size_t i = 0; i < std::max(seen.size(), wanted.size()); i++) {
            if (i >= seen.size())
                *why << "packet " << i + 1 << ", " << wanted[i] << ", never came";
            else if (i >= wanted.size())
                *why << "packet " << i + 1 << ", " << seen[i] << ", is one too many";
            else if (!difference(seen[i], wanted[i]).empty())
                *why << "packet " << i + 1 << " is " << seen[i] << ", not " << wanted[i] << "; "
                     << difference(seen[i], wanted[i]);
            else
                continue;
            return false;
        }
        return true;
    }
    void DescribeTo(std::ostream *out) const {
        *out << (replies ? "the panel replied " : "the host sent ")
             << (wanted.empty() ? "nothing" : "exactly");
        for (const Packet &packet : wanted)
            *out << "\n    " << packet;
    }
    void DescribeNegationTo(std::ostream *out) const {
        *out << "it is not so that ";
        DescribeTo(out);
    }
};

// Matches if the presence of a finding that is this grave, and has this id if one is given, is as `wanted`.
struct FindingMatcher {
    using is_gtest_matcher = void;
    bool wanted;
    dsiemu_severity least;
    std::string id;

    bool MatchAndExplain(const Record &record, testing::MatchResultListener *why) const {
        for (const Finding &finding : record.findings) {
            if (finding.severity >= least && (id.empty() || finding.id == id)) {
                *why << "it has " << finding << "\n    fix: " << finding.fix;
                return wanted;
            }
        }
        return !wanted;
    }
    void DescribeTo(std::ostream *out) const { describe(out, wanted); }
    void DescribeNegationTo(std::ostream *out) const { describe(out, !wanted); }
    void describe(std::ostream *out, bool present) const {
        *out << (present ? "has some " : "has no ")
             << (least == DSIEMU_ERROR     ? "error"
                 : least == DSIEMU_WARNING ? "warning or error"
                                           : "finding")
             << (id.empty() ? "" : " ") << id;
    }
};

} // namespace detail

// The host sent these packets outside its frames, in this order, and no others.
inline detail::PacketsMatcher Sent(std::vector<Packet> packets) {
    return {false, std::move(packets)};
}
inline detail::PacketsMatcher SentInLP(std::vector<Packet> packets) {
    std::transform(packets.begin(), packets.end(), packets.begin(), InLP);
    return Sent(std::move(packets));
}
inline detail::PacketsMatcher SentInHS(std::vector<Packet> packets) {
    std::transform(packets.begin(), packets.end(), packets.begin(), InHS);
    return Sent(std::move(packets));
}
inline detail::PacketsMatcher Replied(std::vector<Packet> packets) {
    return {true, std::move(packets)};
}

// None of this severity or a graver one.
inline detail::FindingMatcher HasNoFindings(dsiemu_severity least = DSIEMU_NOTE) {
    return {false, least, ""};
}
inline detail::FindingMatcher HasFinding(std::string id) {
    return {true, DSIEMU_NOTE, std::move(id)};
}

} // namespace dsiemu

#endif
