//! Help for arrays.

use crate::script::help::{Entry, Topic};

pub(super) const HELP: Topic = Topic {
    title: "Arrays",
    introduction: "An array holds floats. Arithmetic and functions work on it element by element. `x[0]` is its first number and `x[-1]` its last; `x[1..3]`, `x[1..=3]` and `x[2..]` are slices; `x[x > 0]` picks by a condition and `x[[0, 2]]` by indices. Each of these can be assigned to. Wherever an array is taken, so is a list of numbers, `[1, 2.5]`.",
    entries: &[
        Entry::new(
            "linspace(from, to, n)\nlogspace(from, to, n)",
            "`n` evenly spaced numbers, with both ends; or ten to the power of each of them.",
            "print(linspace(0, 1, 5));\nprint(logspace(-1, 2, 4));",
        ),
        Entry::new(
            "range(from, to, step)\nrange(from, to)\nrange(to)",
            "Numbers from `from` (or 0), `step` (or 1) apart, that stop short of `to`. Integers give a range to loop over, like `from..to`; a float among the three gives an array. Either serves as a list of times.",
            "range(0, 1, 0.25)",
        ),
        Entry::new(
            "zeros(n)\nones(n)",
            "An array of `n` zeros or ones.",
            "let x = zeros(3);\nx[1] = 5;\nx",
        ),
        Entry::new(
            "array(list)\nto_list(xs)",
            "An array from a list or a range, and a list from an array. A list prints in full, with every digit.",
            "print(array([1, 2]) + [10, 20]);\nprint(linspace(0, 1, 4).to_list());",
        ),
        Entry::new(
            "array.len\nlen(xs)\nis_empty(xs)\nfirst(xs)\nlast(xs)\ncontains(xs, value)",
            "The number of elements, whether there are none, the first, the last, and whether one equals `value` (also written `value in xs`).",
            "let x = linspace(0, 1, 5);\n[x.len, x.last(), 0.5 in x]",
        ),
        Entry::new(
            "concat(xs, ys)\narray.push(value)",
            "`concat` gives two arrays or lists joined end to end. `push` adds a number to the end of the array in a variable, as it does for a list.",
            "concat(linspace(0, 1, 3), [5, 6])",
        ),
        Entry::new(
            "sorted(xs)\nreversed(xs)\narray.sort()\narray.reverse()",
            "A copy in increasing order, with NaN last; or back to front. `sort` and `reverse` change the array in a variable instead, as they do a list.",
            "reversed(sorted([2, 0.5, 1]))",
        ),
        Entry::new(
            "array.map(function)\narray.filter(condition)",
            "The function's result for each number, as an array if all are numbers and else as a list; or the numbers that meet a condition. `map` also takes a range.",
            "(1..=5).map(|n| n ^ 2).filter(|x| x > 5)",
        ),
        Entry::new(
            "sum(xs)\nprod(xs)\nmean(xs)\nmedian(xs)\nstd(xs)",
            "The sum, product, mean, median and sample standard deviation, which divides by n − 1. One NaN makes the result NaN: leave them out with `xs[is_finite(xs)]`.",
            "let x = [1, 2, 3, 6];\n[sum(x), mean(x), median(x), sum(x > 1)]",
        ),
        Entry::new(
            "min(xs)\nmax(xs)\nargmin(xs)\nargmax(xs)",
            "The least or greatest number, or the index at which it first comes.",
            "let x = [3, 9, 4];\n[max(x), argmax(x)]",
        ),
        Entry::new(
            "any(conditions)\nall(conditions)",
            "Whether any, or every, one of a list of conditions is true. Comparing an array with a number gives such a list, and `&`, `|` and `!` combine them.",
            "let x = linspace(0, 1, 5);\nany((x > 0.3) & (x < 0.6))",
        ),
        Entry::new(
            "diff(xs)\ncumsum(xs)",
            "The differences between neighbours, and the running total.",
            "diff([1, 4, 9, 16])",
        ),
        Entry::new(
            "integrate(x, y)",
            "The area under the points (`x`, `y`), by the trapezoidal rule.",
            "let x = linspace(0, 2, 5);\nintegrate(x, 3 * x)",
        ),
    ],
};
