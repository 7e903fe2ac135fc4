//! Tables under a line that gives their size, as 4ti2 writes them.

use crate::{
    Format, Matrix, ReadOptions,
    formats::{
        fault::{Parsed, fault},
        reader::Reader,
        rows::{Rows, dimension},
        source::Span,
        stray::stray,
        triples::fields,
    },
};

/// Reads `text`, unless its first line is a row and not a size.
pub(super) fn read(text: Span, reader: &mut Reader) -> Parsed<Option<Matrix>> {
    let ReadOptions { format, expected, .. } = *reader.options;
    let first = text.lines().next().unwrap_or(text);
    let Ok(sizes) = fields::<2>(first, "") else { return Ok(None) };
    let ([Some(m), Some(n)], None | Some(Format::FourTiTwo)) = (sizes.map(Span::natural), format)
    else {
        return Ok(None);
    };
    let is_size = format.or(expected) == Some(Format::FourTiTwo);
    // Two numbers among more cells are a row with gaps.
    if !is_size && first.text.iter().filter(|&&b| b == b'\t').count() > 1 {
        return Ok(None);
    }
    let body = text.skip(first.end() - text.at);
    let width = body.lines().next().map(|line| line.words().count());
    let height = body.lines().count();

    // Market split instances leave the right-hand side out of the size. They open with comments
    // and have more unknowns than equations, which tells them from a ragged table.
    let is_augmented = reader.source.first_comment.is_some_and(|at| at < first.at)
        && (2..n).contains(&m)
        && (height, width) == (m, n.checked_add(1));
    if !is_size && !is_augmented {
        let could_be_size = if width.is_none() { m == 0 || n == 0 } else { width == Some(n) };
        match width {
            _ if !could_be_size => return Ok(None),
            Some(2) if height != m => return Ok(None),
            None | Some(2) if expected == Some(Format::Plain) => return Ok(None),
            None | Some(2) => {
                let message = format!(
                    "`{m} {n}` may be the size of the matrix or its first row; pass --from 4ti2 \
                     or --from plain"
                );
                return Err(fault(first.trim().at, message));
            }
            Some(_) => {}
        }
    }
    let (m, n) = (dimension(sizes[0])?, dimension(sizes[1])? + usize::from(is_augmented));
    if is_augmented {
        reader.note(
            first.at,
            "each row has one entry more than this size says; it is kept as the last column",
        );
    }
    body.forbid_groups("4ti2")?;
    rows(body, m, n, is_size && height != m, &mut reader.rows).map(Some)
}

/// With `wrapped`, line ends mean nothing, as in 4ti2 itself.
fn rows(body: Span, m: usize, n: usize, wrapped: bool, rows: &mut Rows) -> Parsed<Matrix> {
    rows.state_width(n);
    if n == 0 {
        rows.pad(m);
    }
    for line in body.lines() {
        for word in line.words() {
            if rows.count() == m {
                return Err(stray(
                    word,
                    &format!("no more entries, as the stated size is {m}×{n}"),
                ));
            }
            rows.push_word(word)?;
            if wrapped && rows.length() == n {
                rows.end_row(word.at)?;
            }
        }
        if !wrapped {
            rows.end_row(line.trim().at)?;
        }
    }
    if rows.count() < m {
        let message = format!("the text ends before row {} of {m} is complete", rows.count() + 1);
        return Err(fault(body.end(), message));
    }
    Ok(rows.take_matrix())
}
