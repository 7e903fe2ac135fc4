//! Matrices with a row a line: plain text, CSV and 4ti2.

mod cells;
mod layout;
mod marks;
mod sized;

use cells::{Delimiter, has_spaced_numbers};
use layout::{Body, Labels};
use marks::Marks;

use super::{
    Format,
    fault::{Fault, Parsed, fault, stray},
    read::Reader,
    rows::Rows,
    source::Span,
    word::Kind,
};
use crate::Matrix;

pub(super) fn read(text: Span, reader: &mut Reader) -> Parsed<(Matrix, Format)> {
    let options = reader.options;
    if let Some(matrix) = sized::read(text, reader)? {
        return Ok((matrix, Format::FourTiTwo));
    }
    let delimiter = Delimiter::of(text, options);
    let body = Body::find(text, delimiter, reader)?;
    if body.text.at > text.at
        && let Some(matrix) = sized::read(body.text, reader)?
    {
        return Ok((matrix, Format::FourTiTwo));
    }
    if options.format == Some(Format::FourTiTwo) {
        let first = body.text.lines().next().unwrap_or(text);
        return Err(stray(first.trim(), "the numbers of rows and columns"));
    }
    if delimiter == Delimiter::Spaces {
        body.text.forbid_groups("plain")?;
    }
    if options.format.is_none() && options.decimal_comma.is_none() {
        forbid_bare_pari(&body)?;
    }

    let (mut columns, all) = body.survey();
    let labels = body.labels(columns.start, reader)?;
    if options.empty_as_zero && delimiter != Delimiter::Byte(b'|') {
        columns = if labels == Labels::Absent { 0 } else { columns.start }..all;
    }
    let label_cells = usize::from(labels != Labels::Absent);
    let marks = body.marks(options.decimal_comma, columns.start + label_cells);
    let table = Table { delimiter, labels, marks, empty_as_zero: options.empty_as_zero };
    for line in body.text.lines() {
        let cells = delimiter.cells(line).take(columns.end).skip(columns.start);
        if options.empty_as_zero || cells.clone().any(|cell| !cell.text.is_empty()) {
            table.row(cells, &mut reader.rows)?;
            reader.rows.end_row(line.trim().at)?;
        }
    }
    let is_csv = matches!(delimiter, Delimiter::Byte(b',' | b';'));
    Ok((reader.rows.take_matrix(), if is_csv { Format::Csv } else { Format::Plain }))
}

/// `1,2;3,4` is two decimals to a spreadsheet and two rows to PARI.
fn forbid_bare_pari(body: &Body) -> Parsed<()> {
    let mut rows = body.rows();
    match (body.delimiter, rows.next(), rows.next()) {
        (Delimiter::Byte(b';'), Some(line), None)
            if body.delimiter.cells(line).all(|cell| cell.text.contains(&b',')) =>
        {
            let message = "the semicolons may part rows or decimals; put `[ ]` around rows, or \
                           pass --decimal-comma";
            Err(fault(line.trim().at, message))
        }
        _ => Ok(()),
    }
}

struct Table {
    delimiter: Delimiter,
    labels: Labels,
    marks: Marks,
    empty_as_zero: bool,
}

impl Table {
    fn row<'a>(&self, cells: impl Iterator<Item = Span<'a>>, rows: &mut Rows) -> Parsed<()> {
        let mut cells = cells.peekable();
        if self.labels != Labels::Absent {
            let is_name = |cell: &Span| Kind::of(cell.text) == Kind::Name;
            if let Some(cell) = cells.next().filter(|c| self.labels == Labels::Names && !is_name(c))
            {
                return Err(stray(cell, "a label as in the other rows (--labels skips any)"));
            }
            // A label may have several words.
            while self.delimiter == Delimiter::Spaces && cells.next_if(is_name).is_some() {}
        }
        for cell in cells {
            if !cell.text.is_empty() {
                let is_first = rows.count() == 0;
                self.marks.push(cell, rows).map_err(|fault| advise(fault, cell, is_first))?;
            } else if self.empty_as_zero {
                rows.push_short(0, cell.at)?;
            } else {
                let or_header = if rows.count() == 0 && rows.length() == 0 {
                    ", or --header if this line names the columns"
                } else {
                    ""
                };
                let message = format!("an empty cell; pass --empty-as-zero if it is 0{or_header}");
                return Err(fault(cell.at, message));
            }
        }
        Ok(())
    }
}

/// Adds the flag that may help to the refusal of `cell`.
#[cold]
fn advise(mut fault: Box<Fault>, cell: Span, is_first_row: bool) -> Box<Fault> {
    if has_spaced_numbers(cell) {
        fault.message += "; if spaces part the entries, put `[ ]` around rows that end in `;`, or \
                          pass --decimal-comma or --decimal-point for commas inside numbers";
    } else if is_first_row && Kind::of(cell.text) == Kind::Name {
        fault.message += "; pass --header if this line is a heading";
    }
    fault
}
