//! Help for tables.

use crate::script::help::{Entry, Topic};

type Keys = &'static [(&'static str, &'static str)];

#[rustfmt::skip]
pub(super) const READ_KEYS: Keys = &[
    ("sheet", "a workbook's sheet, by name or counting from 1"),
    ("header", "the line of the headings, counting from 1; a first and a last, such as [1, 2]; or 0 for none"),
    ("last_line", "the last line to read"),
    ("separator", "the character between cells"),
    ("decimal", "the decimal mark, \".\" or \",\""),
    ("dates", "\"dmy\", \"mdy\" or \"ymd\", for dates such as 01/02/2024 and 24-02-01"),
    ("encoding", "such as \"windows-1251\", for a file that is not Unicode"),
    ("missing", "more markers of a missing value, such as [-999, \"lost\"]"),
    ("text", "columns to keep exactly as written"),
    ("fill_down", "columns whose empty cells are filled from above"),
    ("plate", "reads plate grids as a row for each `well`, and names the column of values; a list names one for each grid, or for each row under a letter"),
    ("summaries", "`true` keeps rows such as Mean and SD"),
    ("hidden", "`false` leaves out the rows and columns that a sheet hides, and `true` keeps them without a warning"),
];
pub(super) const SORT_KEYS: Keys = &[("descending", "`true` puts the largest first")];
#[rustfmt::skip]
pub(super) const ELAPSED_KEYS: Keys = &[
    ("unit", "\"days\" (the default), \"weeks\", \"hours\", \"minutes\" or \"seconds\""),
    ("origin", "the date or time that counts as zero; the earliest by default"),
];

#[rustfmt::skip]
pub(super) const HELP: Topic = Topic {
    title: "Tables",
    introduction: "A table is named columns of equal length. `table.day` or `table[\"day\"]` is a column, \
        `table[0]` is a row, and `for row in table` visits each row. An empty cell is NaN among numbers and `\"\"` among text.",
    entries: &[
        Entry::new(
            "read_table(path)\nread_table(path, options)",
            "Reads a CSV, TSV, Excel, OpenDocument or JSON file. It finds the encoding, the separator, the decimal mark \
             and the headings, and where it cannot be sure it names the option to give.",
            "table(#{ day: [1, 2], radius: [80, 95.5] }).save(\"growth.csv\");\nread_table(\"growth.csv\")",
        ).with_keys(READ_KEYS),
        Entry::new(
            "read_folder(path)\nread_folder(path, options)",
            "Every table in a folder, or those that fit a name such as `plates/day*.csv`, one below another. The column `file` \
             has each name without its ending. The options are those of `read_table`.",
            "for day in [3, 10] { table(#{ area: [40 * day, 45 * day] }).save(`images/day${day}.csv`) }\nread_folder(\"images\")",
        ),
        Entry::new(
            "parse_table(text)\nparse_table(text, options)",
            "The same as `read_table`, for text pasted into a script.",
            "parse_table(\"Day;Radius (µm)\\n1;80\\n2;95,5\").radius",
        ).with_keys(READ_KEYS),
        Entry::new(
            "table(columns)\ntable(rows)",
            "A table from a map of columns, or from a list of maps, rows or tables placed one below another. \
             A map's keys are in alphabetical order, capitals first; `select` gives another order.",
            "table([#{ day: 1, well: \"A1\" }, #{ day: 2, well: \"B1\" }])",
        ),
        Entry::new(
            "run.table()\nrun.table(times)",
            "The columns `t` and `R`. With `times`, also `mass`, `energy` and `dissipation`.",
            "spheroid(#{ R0: 1, K: 10, beta: 1, gamma: 0.3 }).simulate(10).table([0, 5, 10]).select([\"t\", \"R\"]).R[0]",
        ),
        Entry::new(
            "state.table()\nstate.table(radii)",
            "A column for each field, from the centre to the surface or at the given radii.",
            "spheroid(#{ R0: 1, K: 10, beta: 1, gamma: 0.3 }).simulate(1).last.table().names",
        ),
        Entry::new(
            "table.len\ntable.len()\ntable.names\ntable.units\ntable.contains(name)",
            "The number of rows, the names of the columns, the units that their headings gave, and whether there is such a column.",
            "let data = parse_table(\"day,radius (µm)\\n1,80\");\n[data.len, data.names, data.units.radius, \"day\" in data]",
        ),
        Entry::new(
            "table.warnings",
            "What the reader left out or doubted, or which points of a sweep failed, as a list.",
            "parse_table(\"day,radius\\n1,80\\n2,95\").warnings",
        ),
        Entry::new(
            "table.rows\nrow.to_map()",
            "All the rows as a list of maps, or one row as a map.",
            "table(#{ day: [1, 2], radius: [80, 95] }).rows",
        ),
        Entry::new(
            "table.distinct(name)",
            "The different values in a column, in order of first appearance.",
            "table(#{ well: [\"A1\", \"B1\", \"A1\"] }).distinct(\"well\")",
        ),
        Entry::new(
            "table.filter(keep)",
            "The rows for which `keep(row)` is true.",
            "table(#{ day: [1, 2, 3], radius: [80, 95, 110] }).filter(|row| row.day > 1)",
        ),
        Entry::new(
            "table.sort(by)\ntable.sort(by, options)",
            "The rows in order of a column, or of a list of columns. Ties keep their order, and empty cells come last.",
            "table(#{ day: [2, 3, 1] }).sort(\"day\", #{ descending: true })",
        ).with_keys(SORT_KEYS),
        Entry::new(
            "table.head(n)\ntable.tail(n)",
            "The first or last `n` rows.",
            "table(#{ day: 0..100 }).tail(2)",
        ),
        Entry::new(
            "table.in_full()",
            "The same table, printed with every row and column. Otherwise a large one shows only its ends.",
            "table(#{ day: 0..30 }).in_full().to_string().split(\"\\n\").len",
        ),
        Entry::new(
            "table.select(names)\ntable.rename(old, new)",
            "Only these columns, in this order; or with one column renamed.",
            "table(#{ a: [1], b: [2], c: [3] }).select([\"c\", \"a\"]).rename(\"c\", \"day\")",
        ),
        Entry::new(
            "table.with_column(name, values)",
            "The table with a column added or replaced. `values` is an array, a list, one value for all rows, or a function of the row.",
            "table(#{ hour: [24, 36] }).with_column(\"day\", |row| row.hour / 24)",
        ),
        Entry::new(
            "table.melt(keep, names, values)",
            "A wide table made long. The columns in `keep` stay. Every other cell becomes a row, with its heading in the \
             column `names` and its value in the column `values`. Where the file has groups above its headings, `names` may be \
             a list with a column for each level.",
            "parse_table(\"day,A1,B1\\n1,80,82\\n2,95,99\").melt(\"day\", \"well\", \"radius\")",
        ),
        Entry::new(
            "table.fill_down(names)",
            "The table with each empty cell of a column, or of a list of columns, filled from the nearest above it.",
            "table(#{ group: [\"control\", \"\", \"drug\", \"\"], radius: [80, 95, 70, 75] }).fill_down(\"group\")",
        ),
        Entry::new(
            "table.join(map)\ntable.join(map, on)",
            "The table with the other columns of `map`, from its row that has the same cells in the columns `on`: by default, all \
             that the two share. A row that `map` lacks gets empty cells and a warning. The wells `A1`, `A01` and `a1` are the same.",
            "let layout = parse_table(\",1,2\\nA,control,drug\", #{ plate: \"treatment\" });\ntable(#{ well: [\"A01\", \"A02\"], radius: [95, 75] }).join(layout)",
        ),
        Entry::new(
            "table.summarise(name)\ntable.summarise(name, by)",
            "The `mean`, `sd`, `sem` and `n` of a column, for each value of the column `by` or of a list of columns. \
             Empty cells are not counted, and `sd` divides by n − 1.",
            "table(#{ day: [1, 1, 2, 2], radius: [80, 84, 95, 101] }).summarise(\"radius\", \"day\")",
        ),
        Entry::new(
            "table.elapsed(name)\ntable.elapsed(name, options)",
            "A column of dates, timestamps, durations or labels such as `Day 3`, `D3`, `72 h` and `00d12h00m`, as numbers.",
            "parse_table(\"date,radius\\n28 Feb 2024,80\\n1 Mar 2024,95\").elapsed(\"date\", #{ unit: \"hours\" })",
        ).with_keys(ELAPSED_KEYS),
        Entry::new(
            "table.plot()\ntable.plot(x, y)\ntable.plot(x, y, by)",
            "Curves of the column `y`, or of a list of columns, against `x`, with one for each value of `by` and of any other \
             swept name. With no names, a sweep runs along the name that has the most values, and any other table along its first column of numbers.",
            "table(#{ day: [1, 2, 1, 2], R: [80, 95, 70, 75], well: [\"A\", \"A\", \"B\", \"B\"] }).plot(\"day\", \"R\", \"well\")",
        ),
        Entry::new(
            "table.plot_means(x, y)\ntable.plot_means(x, y, by)",
            "The mean of `y` at each `x`, with bars of one standard deviation, for each value of `by`.",
            "table(#{ day: [1, 1, 2, 2], radius: [80, 84, 95, 101] }).plot_means(\"day\", \"radius\")",
        ),
        Entry::new(
            "table.error_bars(x, y, error)\ntable.error_bars(x, y, error, by)",
            "The column `y` against `x`, with bars as long as the column `error` on each side, for each value of `by`.",
            "table(#{ day: [1, 1, 2, 2], radius: [80, 84, 95, 101] }).summarise(\"radius\", \"day\").error_bars(\"day\", \"mean\", \"sem\")",
        ),
        Entry::new(
            "table.heatmap()\ntable.heatmap(x, y, z)",
            "A heat map of a sweep over two names, or of the column `z` over `x` and `y`. A point that failed is left blank.",
            "table(#{ a: [1, 2, 1, 2], b: [0, 0, 1, 1], z: [1, 2, 3, 4] }).heatmap(\"a\", \"b\", \"z\")",
        ),
        Entry::new(
            "table.save(path)\ntable.to_csv()\ntable.to_json()",
            "Writes a `.csv`, `.tsv`, `.json` or `.xlsx` file that reads back the same, or gives the text. Text cannot become a \
             spreadsheet formula, and in `.xlsx` a label such as 007 stays text.",
            "table(#{ note: [\"=1+1\"], radius: [1 / 3] }).to_csv()",
        ),
    ],
};
