/* Writes a figure as SVG. */
#include <math.h>
#include <string.h>

#include "cli/plot/figure.h"
#include "config/escape.h"
#include "config/utf8.h"

/* In pixels. */
enum {
    WIDTH = 900,
    MARGIN = 20,
    TICK_ROOM = 52, /* left of a panel */
    HEADER = 62,
    ABOVE_PANEL = 26,
    BELOW_PANEL = 48,
    STACKED_HEIGHT = 120,
    ABREAST_HEIGHT = 250,
    LEGEND_ROW = 22,
    LEGEND_KEY = 42,
    CHARACTER = 7,
    LONGEST_TEXT = (WIDTH - 2 * MARGIN - LEGEND_KEY) / CHARACTER,
};

/* Lines differ in dashes too, for print and for the colour-blind. */
static const struct {
    const char *color, *dashes;
} PENS[FIGURE_LINES] = {
    {"#0072b2", "none"}, {"#d55e00", "9 3"},  {"#009e73", "3 2"},  {"#b5508f", "10 3 2 3"},
    {"#222222", "5 5"},  {"#c98a00", "none"}, {"#3fa3dc", "14 4"}, {"#7a4fd0", "2 4"},
};

typedef struct {
    double left, top, width, height;
} Box;

/* Ends the start tag of a text, and writes at most `longest` characters of it as plain text. */
static void finish_text(FILE *out, const char *text, int longest)
{
    char safe[8 * LONGEST_TEXT];
    const char *at = escape_into(safe, sizeof safe, text);
    fputc('>', out);
    for (int count = 0; *at && count < longest; count++) {
        uint32_t code = 0;
        size_t length = utf8_read(at, &code);
        if (code == '<' || code == '>' || code == '&')
            fprintf(out, "&#%u;", code);
        else if (length == 0 || code == 0xfffe || code == 0xffff) /* XML has no such characters */
            fputs("&#xfffd;", out);
        else
            fwrite(at, 1, length, out);
        at += length ? length : 1;
    }
    fputs(*at ? "...</text>\n" : "</text>\n", out);
}

static void write_text(FILE *out, double x, double y, const char *anchor, const char *text)
{
    fprintf(out, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\"", x, y, anchor);
    finish_text(out, text, LONGEST_TEXT);
}

static double x_at(const Box *box, const Axis *axis, double number)
{
    return box->left + box->width * axis_share(axis, number);
}

static double y_at(const Box *box, const Axis *axis, double number)
{
    return box->top + box->height * (1 - axis_share(axis, number));
}

static void finish_line(FILE *out, int line)
{
    fprintf(out,
            "\" fill=\"none\" stroke=\"%s\" stroke-width=\"2\" stroke-linejoin=\"round\" "
            "stroke-dasharray=\"%s\"/>\n",
            PENS[line].color, PENS[line].dashes);
}

static void write_grid(FILE *out, const Figure *figure, const Panel *panel, const Box *box)
{
    Ticks across = axis_ticks(&figure->axis, figure->stacked ? 12 : 5);
    for (int tick = 0; tick < across.count; tick++) {
        double x = x_at(box, &figure->axis, across.at[tick]);
        fprintf(out, "<path d=\"M%.1f %.1fv%.1f\" stroke=\"#ddd\"/>\n", x, box->top, box->height);
        write_text(out, x, box->top + box->height + 17, "middle", across.text[tick]);
    }
    Ticks up = axis_ticks(&panel->axis, figure->stacked ? 4 : 8);
    for (int tick = 0; tick < up.count; tick++) {
        double y = y_at(box, &panel->axis, up.at[tick]);
        fprintf(out, "<path d=\"M%.1f %.1fh%.1f\" stroke=\"#ddd\"/>\n", box->left, y, box->width);
        write_text(out, box->left - 7, y + 4, "end", up.text[tick]);
    }
    fprintf(out, "<path d=\"M%.1f %.1fv%.1fh%.1f\" fill=\"none\" stroke=\"#666\"/>\n", box->left,
            box->top, box->height, box->width);
    for (int mark = 0; mark < figure->mark_count; mark++)
        fprintf(out, "<path d=\"M%.1f %.1fv%.1f\" stroke=\"#666\" stroke-dasharray=\"3 3\"/>\n",
                x_at(box, &figure->axis, figure->marks[mark].x), box->top, box->height);
}

static void write_panel(FILE *out, const Figure *figure, const Panel *panel, const Box *box)
{
    write_grid(out, figure, panel, box);
    write_text(out, box->left, box->top - 9, "start", panel->axis.label);
    for (int line = 0; line < figure->line_count; line++) {
        fputs("<path d=\"", out);
        for (int point = 0; point < figure->point_count; point++) {
            bool joined = panel_shows(panel, line, point);
            if (joined || (point + 1 < figure->point_count && panel_shows(panel, line, point + 1)))
                fprintf(out, "%c%.1f %.1f", joined ? 'L' : 'M',
                        x_at(box, &figure->axis, figure->x[point]),
                        y_at(box, &panel->axis, panel->y[line][point]));
        }
        finish_line(out, line);
    }
}

/* Each label takes the first row in which it is clear of the one before. Returns the rows. */
static int write_marks(FILE *out, const Figure *figure, const Box *box, double y)
{
    double taken[FIGURE_MARKS] = {0};
    int rows = 0;
    for (int mark = 0; mark < figure->mark_count; mark++) {
        double half = (double)strlen(figure->marks[mark].label) * CHARACTER / 2 + 4;
        double x = fmin(x_at(box, &figure->axis, figure->marks[mark].x), WIDTH - half);
        int row = 0;
        while (row < mark && x - half < taken[row])
            row++;
        taken[row] = x + half;
        rows = row < rows ? rows : row + 1;
        if (out)
            write_text(out, x, y + 16 * row, "middle", figure->marks[mark].label);
    }
    return rows;
}

/* Returns the rows that it takes; with no `out` it only counts them. */
static int write_legend(FILE *out, const Figure *figure, double top)
{
    int rows = 0, x = WIDTH;
    for (int line = 0; line < figure->line_count && *figure->legend[line]; line++) {
        int width = LEGEND_KEY + CHARACTER * (int)strlen(figure->legend[line]) + MARGIN;
        if (x + width > WIDTH)
            rows++, x = MARGIN;
        if (out) {
            double y = top + LEGEND_ROW * (rows - 0.5);
            fprintf(out, "<path d=\"M%d %.1fh%d", x, y, LEGEND_KEY - 8);
            finish_line(out, line);
            write_text(out, x + LEGEND_KEY, y + 4, "start", figure->legend[line]);
        }
        x += width;
    }
    return rows;
}

static Box panel_box(const Figure *figure, int index)
{
    double room = (double)(WIDTH - MARGIN - 8) / (figure->stacked ? 1 : figure->panel_count);
    Box box = {8 + TICK_ROOM, HEADER + ABOVE_PANEL, room - TICK_ROOM, ABREAST_HEIGHT};
    if (figure->stacked) {
        box.height = STACKED_HEIGHT;
        box.top += index * (STACKED_HEIGHT + 2 * ABOVE_PANEL);
    } else {
        box.left += index * room;
    }
    return box;
}

void figure_write_svg(const Figure *figure, FILE *out)
{
    Box last = panel_box(figure, figure->panel_count - 1);
    double bottom = last.top + last.height;
    int mark_room = 16 * write_marks(NULL, figure, &last, 0);
    double legend_top = bottom + mark_room + BELOW_PANEL;
    int height = (int)legend_top + LEGEND_ROW * write_legend(NULL, figure, 0) + 8;
    fprintf(out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
            "viewBox=\"0 0 %d %d\" font-family=\"sans-serif\" font-size=\"13\" fill=\"#222\">\n"
            "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
            WIDTH, height, WIDTH, height);
    fprintf(out, "<text x=\"%d\" y=\"28\" font-size=\"16\" font-weight=\"bold\"", MARGIN);
    finish_text(out, figure->title, LONGEST_TEXT * 3 / 4);
    write_text(out, MARGIN, 49, "start", figure->caption);
    for (int index = 0; index < figure->panel_count; index++) {
        Box box = panel_box(figure, index);
        write_panel(out, figure, &figure->panels[index], &box);
        if (!figure->stacked || index == figure->panel_count - 1)
            write_text(out, box.left + box.width / 2, bottom + mark_room + 36, "middle",
                       figure->axis.label);
    }
    write_marks(out, figure, &last, bottom + 34);
    write_legend(out, figure, legend_top);
    fputs("</svg>\n", out);
}
