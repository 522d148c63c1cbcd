/* Puts the board and its instruments together, and takes them apart. */
#include "cli/run/session.h"

#include <stdlib.h>
#include <string.h>

#include "cli/interrupt.h"
#include "formats/png.h"

static const char *const pattern_names[] = {"bars", "moving", NULL};
static const char *const detail_names[] = {"auto", "full", "none", NULL};

#define SETTING(member) .offset = offsetof(struct board_settings, member)
const struct option_spec board_options[] = {
    {"--frames", "N", "Frames to show (default 2); 0 ends the run once the panel is enabled", OPTION_NUMBER,
     SETTING(frames), .most = 10000000},
    {"--image", "PNG", "The picture to send", OPTION_TEXT, SETTING(image)},
    {"--pattern", NULL, "The picture, if there is no --image (default bars)", OPTION_CHOICE, SETTING(pattern),
     .choices = pattern_names},
    {"--panel-ic", "NAME|FILE.json", "The panel controller's profile (default: recognised from the commands)",
     OPTION_TEXT, SETTING(panel_ic)},
    {"--param", "NAME=VALUE", "Change a model parameter; repeats. 'dsiemu explain params' lists them",
     OPTION_LIST, SETTING(params)},
    {"--fault", "KIND[=ARG][@TIME]", "Inject a fault; repeats. 'dsiemu explain faults' lists them",
     OPTION_LIST, SETTING(faults)},
    {"--waves", NULL, "How much of the lanes trace.vcd draws (default auto)", OPTION_CHOICE, SETTING(waves),
     .choices = detail_names},
    {"--window", "FROM:TO", "Draw only this span of time, such as 18ms:19ms", OPTION_TEXT, SETTING(window)},
    {"--fst", NULL, "Also write trace.fst, through GTKWave's vcd2fst", OPTION_FLAG, SETTING(fst)},
    {0},
};

static void on_segment(void *context, uint8_t link, const struct segment *segment) {
    const struct session *session = context;
    if (session->probes)
        probes_segment(session->probes, link, segment);
    recorder_segment(session->recorder, link, segment);
}

static void on_notice(void *context, const struct host_notice *notice) {
    struct session *session = context;
    const struct host *host = session->board->hosts[notice->link];
    if (notice->kind == NOTICE_FRAME_START) {
        session->source_frame = host->video.active && host->video.generated ? -1 : notice->value;
        session->source_format = host->video.config.format;
    }
    checks_notice(session->checks, notice);
}

static void before_access(void *context, const struct bus_access *access) {
    const struct session *session = context;
    checks_before_access(session->checks, access, session->place);
}

static void on_change(void *context, const struct host *host, dsi_time t) {
    const struct session *session = context;
    if (session->probes)
        probes_host(session->probes, host, t);
}

static void on_frame(void *context, const struct panel_frame *frame) {
    struct session *session = context;
    /* Video may have run ahead of Display On, and the frame that was then under way is not one asked for. */
    session->frames += frame->shown || frame->t >= session->showing_since;
    if (frame->shown) {
        session->shown_frame = session->source_frame;
        session->shown_format = session->source_format;
        session->sent_is_current = false;
    }
    recorder_panel_frame(session->recorder, frame);
}

static void on_panel_signal(void *context, uint32_t signal, dsi_time t, uint32_t value) {
    struct session *session = context;
    const bool resets = !value && (signal == PIN_RESET || signal == PIN_IOVDD || signal == PIN_ENABLE);
    session->tearing_edges += signal == PIN_TE && value;
    if (resets)
        recorder_panel_reset(session->recorder);
    if (resets && session->probes)
        probes_panel_reset(session->probes);
    if (session->probes)
        probes_panel(session->probes, signal, t, value);
}

static bool parse_window(const char *window, struct waves_config *waves, struct text *error) {
    waves->to = TIME_NEVER;
    if (!window)
        return true;
    char *from = xstrdup(window);
    char *to = strchr(from, ':');
    if (to)
        *to++ = '\0';
    const bool ok = to && (!*from || time_parse(from, &waves->from)) &&
                    (!*to || time_parse(to, &waves->to)) && waves->from < waves->to;
    if (!ok)
        text_printf(error, "--window takes two times, the earlier first, such as 18ms:19ms; not '%s'",
                    window);
    free(from);
    return ok;
}

static void join(struct strings *all, const struct strings *first, const struct strings *second) {
    for (size_t i = 0; i < first->count + second->count; i++)
        *ARRAY_PUSH(all->items, all->count) =
            i < first->count ? first->items[i] : second->items[i - first->count];
}

static bool create_board(struct session *session, struct text *error) {
    const struct session_config *config = &session->config;
    const struct board_settings *settings = config->settings;
    join(&session->params, &config->board.params, &settings->params);
    join(&session->faults, &config->board.faults, &settings->faults);
    struct injection *faults = xcalloc(session->faults.count, sizeof *faults);
    struct board_config board = {
        .params = params_default(),
        .panel = {.build = config->board.build,
                  .controllers = config->controllers,
                  .fitted = config->fitted,
                  .replies = config->board.replies,
                  .reply_count = config->board.reply_count,
                  .already_lit = config->board.lit,
                  .findings = config->findings},
        .faults = faults,
        .fault_count = session->faults.count,
        .image = settings->image ? &session->image : NULL,
        .pattern = (enum dpi_pattern)settings->pattern,
        .observer = {session, on_segment, on_notice, before_access, on_change, on_frame, on_panel_signal}};
    bool ok = !settings->image || picture_read_png(settings->image, &session->image, error);
    for (size_t i = 0; ok && i < session->params.count; i++)
        ok = params_set(&board.params, session->params.items[i], error);
    for (size_t i = 0; ok && i < session->faults.count; i++)
        ok = injection_parse(session->faults.items[i], &faults[i], error);
    if (ok)
        session->board = board_create(&board);
    free(faults);
    return ok;
}

static bool attach_instruments(struct session *session, struct waves_config *waves, struct text *error) {
    const struct session_config *config = &session->config;
    session->recorder =
        recorder_open(&(struct recorder_config){config->output, config->controllers, config->findings, NULL});
    if (!session->recorder)
        return false;
    struct output_folder *folder = recorder_folder(session->recorder);
    session->checks = checks_create(session->board, config->findings);
    recorder_attach(session->recorder, session->board->panel, session->checks);
    session->driver_log = output_create(folder, "driver.log");
    script_log_open(&session->log, output_create(folder, "mmio.log"));
    struct script_board recorded = config->board;
    recorded.params = session->params;
    recorded.faults = session->faults;
    script_log_board(&session->log, &recorded);
    waves->folder = folder->draft;
    if (waves->detail != WAVES_NONE)
        session->probes = probes_open(waves, session->board, error);
    return waves->detail == WAVES_NONE || session->probes;
}

bool session_open(struct session *session, const struct session_config *config) {
    *session = (struct session){.config = *config, .source_frame = -1, .shown_frame = -1};
    const struct board_settings *settings = config->settings;
    struct waves_config waves = {.detail = (enum waves_detail)settings->waves,
                                 .links = config->links,
                                 .fst = settings->fst,
                                 .controllers = config->controllers};
    struct text error = {0};
    if (settings->fst && waves.detail == WAVES_NONE)
        text_add(&error, "--fst needs a waveform, and --waves none writes none");
    const bool ok = !error.size && parse_window(settings->window, &waves, &error) &&
                    create_board(session, &error) && attach_instruments(session, &waves, &error);
    if (error.size)
        command_fail("%s", text_string(&error));
    text_free(&error);
    interrupt_catch();
    return ok;
}

void session_free(struct session *session) {
    struct text ignored = {0};
    if (session->probes)
        probes_close(session->probes, session->board->now, -1, &ignored);
    text_free(&ignored);
    script_log_close(&session->log);
    recorder_destroy(session->recorder);
    if (session->checks)
        checks_destroy(session->checks);
    board_destroy(session->board);
    text_free(&session->print);
    free(session->image.rgb);
    free(session->sent.rgb);
    free(session->params.items);
    free(session->faults.items);
    *session = (struct session){0};
}

static void note_idle_faults(struct session *session) {
    const struct board *board = session->board;
    for (size_t i = 0; i < board->fault_count; i++) {
        const struct injection *fault = &board->faults[i].injection;
        const bool unspent = (fault->kind == INJECT_HEADER_BIT && board->hosts[0]->header_flips) ||
                             (fault->kind == INJECT_PAYLOAD_BIT && board->hosts[0]->payload_flip.armed) ||
                             (fault->kind == INJECT_ALLOCATION && fault->number);
        const char *text = session->faults.items[i];
        if (!board->faults[i].struck || unspent)
            finding_add_at(session->config.findings, FID("fault-not-struck"), text, SEVERITY_WARNING,
                           board->now, NO_PLACE, "the fault '%s' had no effect in a run of %s", text,
                           time_show(board->now).text);
        else if (fault->kind == INJECT_PANEL_ABSENT)
            finding_add(session->config.findings, FID("panel-absent"), SEVERITY_ERROR, fault->t,
                        "no panel is connected (an injected fault)");
    }
}

enum exit_status session_close(struct session *session, struct run_facts facts, bool picture_wanted) {
    const dsi_time end = session->board->now;
    facts.interrupted = interrupt_seen();
    if (session->progress_shown)
        fputs("\r\033[K", stderr);
    if (session->print.size)
        session_print(session, "\n", session->print_place);
    script_log_close(&session->log);
    recorder_end_lanes(session->recorder, end, picture_wanted && !facts.interrupted);
    facts.picture = session_compare_pictures(session);
    if (facts.interrupted) {
        finding_add(session->config.findings, FID("run-interrupted"), SEVERITY_NOTE, end,
                    "the run was interrupted at %s", time_show(end).text);
    } else {
        note_idle_faults(session);
    }
    checks_finish(session->checks);
    facts.params = session->params;
    facts.faults = session->faults;
    facts.link = checks_link_summary(session->checks);

    struct text error = {0};
    struct probes *probes = session->probes;
    session->probes = NULL;
    const enum exit_status status =
        !probes || probes_close(probes, end, recorder_arrange(session->recorder), &error)
            ? recorder_close(session->recorder, &facts)
            : command_fail("%s", text_string(&error));
    text_free(&error);
    return status;
}
