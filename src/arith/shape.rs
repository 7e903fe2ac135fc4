//! Recognising a triangular basis, in whatever order its rows and columns come.

use super::{IntMatrix, scalar};
use crate::Integer;

/// An order of the rows and of the columns that are not zero, among the first `width`, in which they
/// are square and lower triangular. Where there is a choice, short pivots come first.
pub(crate) fn triangular_order(rows: &IntMatrix, width: usize) -> Option<(Vec<usize>, Vec<usize>)> {
    // For each row, the number and the sum of the columns in which it has an entry and no pivot is yet.
    let open = |row: &[Integer]| {
        let used = row[..width].iter().enumerate().filter(|(_, x)| !x.is_zero());
        used.fold((0usize, 0), |(count, sum), (j, _)| (count + 1, sum + j))
    };
    let mut open: Vec<(usize, usize)> = rows.rows().map(open).collect();
    let (mut order, mut columns) = (Vec::new(), Vec::new());
    for _ in 0..rows.nrows() {
        let ready = (0..rows.nrows()).filter(|&i| open[i].0 == 1);
        let next = ready.min_by_key(|&i| scalar::bits(&rows[(i, open[i].1)]))?;
        let column = open[next].1;
        for (open, _) in open.iter_mut().zip(rows.rows()).filter(|(_, row)| !row[column].is_zero())
        {
            *open = (open.0 - 1, open.1 - column);
        }
        order.push(next);
        columns.push(column);
    }
    Some((order, columns))
}

/// An order of the rows, and as many columns, in which they are lower triangular. Unlike in
/// [`triangular_order`], the other columns may hold anything. Each row takes its shortest pivot.
pub(crate) fn triangular_minor(rows: &IntMatrix) -> Option<(Vec<usize>, Vec<usize>)> {
    // Rows drop out of it as they get a pivot.
    let mut users = column_users(rows, rows.ncols());
    let (mut order, mut columns) = (Vec::new(), Vec::new());
    for _ in 0..rows.nrows() {
        let own = users.iter().enumerate().filter(|(_, user)| user.0 == 1);
        let (column, &(_, next)) = own.min_by_key(|&(j, user)| scalar::bits(&rows[(user.1, j)]))?;
        for (user, _) in users.iter_mut().zip(rows.row(next)).filter(|(_, x)| !x.is_zero()) {
            *user = (user.0 - 1, user.1 - next);
        }
        order.push(next);
        columns.push(column);
    }
    order.reverse();
    columns.reverse();
    Some((order, columns))
}

/// For each of the first `width` columns, the number and the sum of the rows that have an entry there.
pub(crate) fn column_users(rows: &IntMatrix, width: usize) -> Vec<(usize, usize)> {
    let mut users = vec![(0, 0); width];
    for (i, row) in rows.rows().enumerate() {
        for (user, _) in users.iter_mut().zip(row).filter(|(_, x)| !x.is_zero()) {
            *user = (user.0 + 1, user.1 + i);
        }
    }
    users
}
