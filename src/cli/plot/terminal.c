/* Draws a figure in characters: Braille patterns, of two dots by four, or plain ASCII. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli/plot/figure.h"
#include "config/escape.h"
#include "config/utf8.h"

enum { BRAILLE = 0x2800, NARROWEST_PANEL = 38, GAP = 2, NO_PEN = 0 };

static const char *const COLORS[FIGURE_LINES] = {"36", "33", "32", "35", "31", "34", "96", "95"};

typedef struct {
    uint32_t code; /* 0 is a space */
    int pen;       /* a line's index, plus 1 */
} Cell;

typedef struct {
    const Figure *figure;
    const Terminal *terminal;
    int rows;
    Cell *cells;
} Canvas;

/* The cells of a panel that lines are drawn in. */
typedef struct {
    int left, top, columns, rows;
} Box;

static Cell *cell_at(const Canvas *canvas, int column, int row)
{
    return &canvas->cells[row * canvas->terminal->columns + column];
}

static void put_rule(Canvas *canvas, int column, int row, uint32_t fine, char plain)
{
    *cell_at(canvas, column, row) = (Cell){canvas->terminal->unicode ? fine : (uint32_t)plain, 0};
}

/* Moves the text left if it would pass the edge. Writes nothing where it would touch other text. */
static bool put_text(Canvas *canvas, int column, int row, const char *text)
{
    int columns = canvas->terminal->columns, length = (int)strnlen(text, columns);
    column = (int)fmax(0, fmin(column, columns - length));
    for (int at = column - (column > 0); at <= column + length && at < columns; at++)
        if (cell_at(canvas, at, row)->code)
            return false;
    for (int at = 0; at < length; at++)
        cell_at(canvas, column + at, row)->code = (unsigned char)text[at];
    return true;
}

static int dot_x(const Canvas *canvas, const Box *box, double x)
{
    return (int)lround(axis_share(&canvas->figure->axis, x) * (2 * box->columns - 1));
}

static int dot_y(const Panel *panel, const Box *box, double y)
{
    return (int)lround((1 - axis_share(&panel->axis, y)) * (4 * box->rows - 1));
}

static void put_dot(Canvas *canvas, const Box *box, int x, int y, int line)
{
    static const uint8_t BITS[4][2] = {{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}};
    Cell *cell = cell_at(canvas, box->left + x / 2, box->top + y / 4);
    uint32_t dots = cell->pen == NO_PEN ? BRAILLE : cell->code;
    uint32_t plain = canvas->figure->line_count > 1 ? 'a' + line : '*';
    *cell = (Cell){canvas->terminal->unicode ? dots | BITS[y % 4][x % 2] : plain, line + 1};
}

static void draw_line(Canvas *canvas, const Panel *panel, const Box *box, int line)
{
    const Figure *figure = canvas->figure;
    for (int point = 1; point < figure->point_count; point++) {
        if (!panel_shows(panel, line, point))
            continue;
        int x = dot_x(canvas, box, figure->x[point - 1]);
        int y = dot_y(panel, box, panel->y[line][point - 1]);
        int across = dot_x(canvas, box, figure->x[point]) - x;
        int down = dot_y(panel, box, panel->y[line][point]) - y;
        double steps = fmax(1, fmax(abs(across), abs(down)));
        for (int step = 0; step <= (int)steps; step++)
            put_dot(canvas, box, x + (int)lround(across * step / steps),
                    y + (int)lround(down * step / steps), line);
    }
}

/* Puts the line's letter where it is furthest from the others, so that colour is not needed. */
static void name_line(Canvas *canvas, const Panel *panel, const Box *box, int line)
{
    const Figure *figure = canvas->figure;
    Cell *best = NULL;
    double widest = -1;
    for (int point = figure->point_count / 16; point < figure->point_count * 15 / 16; point++) {
        double y = panel->y[line][point], room = 1;
        for (int other = 0; other < figure->line_count; other++)
            if (other != line)
                room = fmin(room, fabs(axis_share(&panel->axis, panel->y[other][point]) -
                                       axis_share(&panel->axis, y)));
        Cell *cell = cell_at(canvas, box->left + dot_x(canvas, box, figure->x[point]) / 2,
                             box->top + dot_y(panel, box, y) / 4);
        if (y >= panel->axis.low && cell->code >= BRAILLE && room > widest)
            best = cell, widest = room;
    }
    if (best)
        *best = (Cell){'a' + line, line + 1};
}

static void draw_axes(Canvas *canvas, const Box *box, const Panel *panel, const Ticks *up)
{
    const Figure *figure = canvas->figure;
    int bottom = box->top + box->rows;
    put_text(canvas, box->left - 1, box->top - 1, panel->axis.label);
    for (int tick = 0; tick < up->count; tick++)
        put_text(canvas, box->left - 2 - (int)strlen(up->text[tick]),
                 box->top + dot_y(panel, box, up->at[tick]) / 4, up->text[tick]);
    for (int row = box->top; row < bottom; row++) {
        bool ticked = cell_at(canvas, box->left - 3, row)->code;
        put_rule(canvas, box->left - 1, row, ticked ? 0x2524 : 0x2502, ticked ? '+' : '|');
        for (int mark = 0; mark < figure->mark_count; mark++)
            put_rule(canvas, box->left + dot_x(canvas, box, figure->marks[mark].x) / 2, row, 0x250a,
                     ':');
    }
    put_rule(canvas, box->left - 1, bottom, 0x2514, '+');
    for (int column = 0; column < box->columns; column++)
        put_rule(canvas, box->left + column, bottom, 0x2500, '-');
}

static void label_across(Canvas *canvas, const Box *box, bool in_words)
{
    const Figure *figure = canvas->figure;
    int bottom = box->top + box->rows, row = bottom + 2;
    Ticks ticks = axis_ticks(&figure->axis, (int)fmax(2, fmin(12, box->columns / 6.5)));
    for (int tick = 0; tick < ticks.count; tick++) {
        int column = box->left + dot_x(canvas, box, ticks.at[tick]) / 2;
        put_rule(canvas, column, bottom, 0x252c, '+');
        if (in_words)
            put_text(canvas, column - (int)strlen(ticks.text[tick]) / 2, bottom + 1,
                     ticks.text[tick]);
    }
    for (int mark = 0; in_words && mark < figure->mark_count; mark++) {
        const char *label = figure->marks[mark].label;
        int column = box->left + dot_x(canvas, box, figure->marks[mark].x) / 2, at = bottom + 2;
        while (!put_text(canvas, column - (int)strlen(label) / 2, at, label))
            at++;
        row = at < row ? row : at + 1;
    }
    if (in_words)
        put_text(canvas, box->left + (box->columns - (int)strlen(figure->axis.label)) / 2, row,
                 figure->axis.label);
}

static void draw_panel(Canvas *canvas, int index, Box box)
{
    const Figure *figure = canvas->figure;
    const Panel *panel = &figure->panels[index];
    Ticks up = axis_ticks(&panel->axis, (int)fmax(2, fmin(10, box.rows / 2.0)));
    int indent = 3;
    for (int tick = 0; tick < up.count; tick++)
        indent = (int)fmax(indent, (double)strlen(up.text[tick]));
    box.left += indent + 2, box.columns -= indent + 2;
    draw_axes(canvas, &box, panel, &up);
    label_across(canvas, &box, !figure->stacked || index == figure->panel_count - 1);
    for (int line = 0; line < figure->line_count; line++)
        draw_line(canvas, panel, &box, line);
    for (int line = 0; figure->line_count > 1 && line < figure->line_count; line++)
        name_line(canvas, panel, &box, line);
}

static void change_pen(FILE *out, const Terminal *terminal, int *pen, int wanted)
{
    if (terminal->color && *pen != wanted)
        fprintf(out, "\033[%sm", wanted == NO_PEN ? "0" : COLORS[wanted - 1]);
    *pen = wanted;
}

static int row_length(const Canvas *canvas, int row)
{
    int length = canvas->terminal->columns;
    while (length > 0 && !cell_at(canvas, length - 1, row)->code)
        length--;
    return length;
}

static void print_canvas(const Canvas *canvas, FILE *out)
{
    int rows = canvas->rows, pen = NO_PEN;
    while (rows > 0 && row_length(canvas, rows - 1) == 0)
        rows--;
    for (int row = 0; row < rows; row++) {
        for (int column = 0, length = row_length(canvas, row); column < length; column++) {
            const Cell *cell = cell_at(canvas, column, row);
            char bytes[4];
            change_pen(out, canvas->terminal, &pen, cell->pen);
            fwrite(bytes, 1, utf8_write(bytes, cell->code ? cell->code : ' '), out);
        }
        change_pen(out, canvas->terminal, &pen, NO_PEN);
        fputc('\n', out);
    }
}

static void print_legend(const Figure *figure, const Terminal *terminal, FILE *out)
{
    int column = 0, pen = NO_PEN;
    for (int line = 0; line < figure->line_count && *figure->legend[line]; line++) {
        if (column > 0 && column + 6 + (int)strlen(figure->legend[line]) > terminal->columns)
            fputc('\n', out), column = 0;
        column += fprintf(out, "%s", column > 0 ? "   " : "");
        change_pen(out, terminal, &pen, line + 1);
        if (figure->line_count > 1)
            column += fprintf(out, "%c: ", 'a' + line);
        column += fprintf(out, "%s", figure->legend[line]);
        change_pen(out, terminal, &pen, NO_PEN);
    }
    if (column > 0)
        fputc('\n', out);
}

bool figure_write_text(const Figure *figure, const Terminal *terminal, FILE *out)
{
    int abreast = figure->stacked ? 1 : (terminal->columns + GAP) / (NARROWEST_PANEL + GAP);
    abreast = (int)fmax(1, fmin(abreast, figure->panel_count));
    int tiers = (figure->panel_count + abreast - 1) / abreast;
    int rows = terminal->rows ? terminal->rows : tiers == 1 ? 15 : figure->stacked ? 7 : 11;
    int tier_rows = rows + (figure->stacked ? 2 : 5);
    int columns = (terminal->columns + GAP) / abreast - GAP;

    Canvas canvas = {figure, terminal, tiers * tier_rows + 3 + FIGURE_MARKS, NULL};
    canvas.cells = calloc((size_t)canvas.rows * terminal->columns, sizeof(Cell));
    if (!canvas.cells)
        return false;
    for (int index = 0; index < figure->panel_count; index++)
        draw_panel(&canvas, index,
                   (Box){index % abreast * (columns + GAP), 2 + index / abreast * tier_rows,
                         columns, rows});

    fputs(terminal->color ? "\033[1m" : "", out);
    escape_print(out, figure->title);
    fputs(terminal->color ? "\033[0m\n" : "\n", out);
    escape_print(out, figure->caption);
    fputc('\n', out);
    print_canvas(&canvas, out);
    print_legend(figure, terminal, out);
    free(canvas.cells);
    return true;
}
