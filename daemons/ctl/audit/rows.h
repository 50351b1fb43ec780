/* Prints rows of the audit view. */
#pragma once

#include "history/history.h"
#include "print/print.h"

/* Selects the row whose id is its parameter. */
extern const char audit_row_query[];

struct printer *audit_printer_open(enum print_format format);

/* Gives the printer every value of the query's current row, without ending the row. */
void audit_print_row(struct printer *printer, enum print_format format, sqlite3_stmt *row);

/* Fills LABEL_COLUMNS from the port, VPI and VCI that start at that column. */
void audit_print_label(struct printer *printer, sqlite3_stmt *row, int column);

/* A number, a text or a null. */
void audit_print_column(struct printer *printer, sqlite3_stmt *row, int column);
