/* A figure's axes, and its numbers as CSV. */
#include "cli/plot/figure.h"

#include <math.h>

Ticks axis_ticks(const Axis *axis, int most)
{
    static const double ROUND[] = {1, 2, 2.5, 5, 10};
    double least = (axis->high - axis->low) / most * (1 - 1e-6);
    double decade = pow(10, floor(log10(least)));
    int choice = 0;
    while (choice < 4 && ROUND[choice] * decade < least)
        choice++;
    double step = ROUND[choice] * decade, first = ceil(axis->low / step - 1e-6);
    Ticks ticks = {0};
    for (; ticks.count < AXIS_TICKS; ticks.count++) {
        double at = (first + ticks.count) * step + 0.0; /* never -0 */
        if (at > axis->high + step * 1e-6)
            break;
        ticks.at[ticks.count] = at;
        number_write(ticks.text[ticks.count], at, 6);
    }
    return ticks;
}

double axis_share(const Axis *axis, double number)
{
    return fmin(fmax((number - axis->low) / (axis->high - axis->low), 0), 1);
}

bool panel_shows(const Panel *panel, int line, int point)
{
    return point > 0 && fmax(panel->y[line][point - 1], panel->y[line][point]) >= panel->axis.low;
}

static void write_number(FILE *out, double number)
{
    char text[NUMBER_TEXT_SIZE];
    fputs(isfinite(number) ? number_write(text, number, 9) : "-inf", out);
}

/* Labels are ours and legends are spelt by value_format, so no heading holds a quotation mark. */
void figure_write_csv(const Figure *figure, FILE *out)
{
    fprintf(out, "\"%s\"", figure->axis.label);
    for (int panel = 0; panel < figure->panel_count; panel++)
        for (int line = 0; line < figure->line_count; line++)
            fprintf(out, ",\"%s%s%s\"", figure->panels[panel].axis.label,
                    *figure->legend[line] ? ": " : "", figure->legend[line]);
    fputc('\n', out);
    for (int point = 0; point < figure->point_count; point++) {
        write_number(out, figure->x[point]);
        for (int panel = 0; panel < figure->panel_count; panel++) {
            for (int line = 0; line < figure->line_count; line++) {
                fputc(',', out);
                write_number(out, figure->panels[panel].y[line][point]);
            }
        }
        fputc('\n', out);
    }
}
