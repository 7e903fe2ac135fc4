//! Matrices with a row a line: plain text, CSV and 4ti2.

mod cells;
mod layout;
mod marks;
mod sized;

use cells::{Delimiter, has_spaced_numbers};
use layout::{Body, Labels};
use marks::{Marks, is_grouped_integer};

use super::{
    Format,
    fault::{Fault, Parsed, fault},
    reader::Reader,
    rows::Rows,
    source::Span,
    stray::stray,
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
        forbid_grouped_column(&body)?;
    }

    let (mut columns, all) = body.survey();
    let labels = body.labels(columns.start, reader)?;
    if options.empty_as_zero && delimiter != Delimiter::Byte(b'|') {
        columns = if labels == Labels::Absent { 0 } else { columns.start }..all;
    } else if delimiter != Delimiter::Byte(b'|') && columns != (0..all) {
        let first = body.rows().next().unwrap_or(text);
        reader.note(first.at, "skipped empty columns at the edge; --empty-as-zero keeps them");
    }
    if labels != Labels::Absent {
        let top = body.header.map_or(text.at, Span::end);
        if let Some(&at) = reader.source.row_like_comments.iter().find(|&&at| at >= top) {
            reader.note(at, "skipped as a comment; if it is a row, start its label with a letter");
        }
    }
    let label_cells = usize::from(labels != Labels::Absent);
    let marks = body.marks(options.decimal_comma, columns.start + label_cells);
    let has_header = body.header.is_some();
    let table =
        Table { delimiter, has_header, labels, marks, empty_as_zero: options.empty_as_zero };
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

/// `1,000` above `2,500` is rather one column than two, as no entry is written `000`.
fn forbid_grouped_column(body: &Body) -> Parsed<()> {
    let rows = || body.rows().map(Span::trim);
    if body.delimiter != Delimiter::Byte(b',') || !rows().all(|row| is_grouped_integer(row.text)) {
        return Ok(());
    }
    let padded = rows().find(|row| row.text.windows(2).any(|pair| pair == b",0"));
    let message = "the commas may group thousands or part entries; remove them, or pass --from csv \
                   if they part entries";
    padded.map_or(Ok(()), |row| Err(fault(row.at, message)))
}

struct Table {
    delimiter: Delimiter,
    has_header: bool,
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
            let pushed = match cell.text {
                [] if self.empty_as_zero => rows.push_short(0, cell.at),
                [] => Err(fault(cell.at, "an empty cell; pass --empty-as-zero if it is 0")),
                _ => self.marks.push(cell, rows),
            };
            pushed.map_err(|fault| self.advise(fault, cell, rows))?;
        }
        Ok(())
    }

    /// Adds the flags that may help to the refusal of `cell`.
    #[cold]
    fn advise(&self, mut fault: Box<Fault>, cell: Span, rows: &Rows) -> Box<Fault> {
        if has_spaced_numbers(cell) {
            fault.message += "; if spaces part the entries, put `[ ]` around rows that end in \
                              `;`, or pass --decimal-comma or --decimal-point for commas inside \
                              numbers";
            return fault;
        }
        let is_first_cell = rows.length() == 0 && self.labels == Labels::Absent;
        let kind = Kind::of(cell.text);
        let is_text = kind == Kind::Name || cell.text.last().is_some_and(u8::is_ascii_alphabetic);
        if rows.count() == 0
            && !self.has_header
            && (is_text || is_first_cell && kind == Kind::Empty)
        {
            fault.message += "; pass --header if this line is a heading";
        }
        if is_first_cell
            && (is_text || cell.text.iter().any(|b| b.is_ascii_uppercase() || !b.is_ascii()))
        {
            fault.message += "; pass --labels if this column holds labels";
        }
        fault
    }
}
