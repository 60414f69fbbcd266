using System.Globalization;
using Inference.Models.Tables;

namespace Inference.Models.Tests.Tables;

/// <summary>Stata and SPSS files that R's haven writes, against what haven reads back from them.</summary>
[Trait("Category", "Slow")]
public sealed class HavenTests : IDisposable
{
    // Beside each file, NAME.csv has its values and, in a column NAME_label, their labels.
    private const string Script = """
        if (!suppressMessages(require(haven))) quit(status = 77)
        setwd(commandArgs(TRUE)); invisible(Sys.setlocale("LC_ALL", "C.UTF-8")); set.seed(1)
        make <- function(n, longest, wide) {
          letters <- if (wide) c("a", "b c", ",", "\"", "é", "ß", "ж", "流感", "😷") else c("a", "b c", ",", "\"")
          text <- function(most) vapply(seq_len(n), function(i) {
            s <- ""; size <- if (i == 1) most else sample(most, 1)
            while (nchar(s, "bytes") < size - 6) s <- paste0(s, sample(letters, 1))
            paste0(s, strrep("z", size - nchar(s, "bytes")))
          }, "")
          gaps <- function(x) { x[sample(n, n / 10)] <- NA; x }
          data <- data.frame(real = gaps(rnorm(n) * 10^sample(-20:20, n, TRUE)), whole = gaps(sample(-200:200, n, TRUE)),
            large = gaps(sample(2e9, n)), date = gaps(as.Date("1950-01-01") + sample(30000, n, TRUE)),
            moment = gaps(as.POSIXct("2020-01-01", tz = "UTC") + 86400 * sample(999, n, TRUE) + sample(86399, n, TRUE)))
          for (width in longest) data[[paste0("a_text_with_a_long_name_", width)]] <- text(width)
          data$answer <- labelled(gaps(sample(c(1, 2, 9), n, TRUE)),
            setNames(c(1, 2, 9), c("Yes", "No", if (wide) "Größe 不明" else "Other")))
          data
        }
        expect <- function(data, file) {
          for (name in names(data)) {
            x <- data[[name]]
            if (is.labelled(x)) data[[paste0(name, "_label")]] <- as.character(as_factor(zap_missing(x)))
            x <- zap_labels(x)
            data[[name]] <- if (is.numeric(x)) ifelse(is.na(x), NA, sprintf("%.17g", x)) else as.character(x)
          }
          write.csv(data, paste0(file, ".csv"), row.names = FALSE, na = "")
        }
        for (version in 8:15) {
          data <- make(60, c(1, 8, 244, if (version >= 13) c(2045, 6000)), version >= 14)
          data$tagged <- labelled(c(tagged_na("a"), tagged_na("z"), 1:58 %% 3), c(None = 0, Refused = tagged_na("a")))
          file <- paste0("v", version, ".dta"); write_dta(data, file, version = version); expect(read_dta(file), file)
        }
        for (compress in c("none", "byte", "zsav")) {
          data <- make(60, c(1, 8, 9, 255, 256, 504, 505, 510, 757, 6000), TRUE)
          data[["größe"]] <- labelled_spss(rep(c(1, 2, 8, 9, -1, 99), 10), c(Low = 1, High = 2), na_values = 99, na_range = c(8, 9))
          data$code <- labelled_spss(rep(c("m", "f", "x"), 20), c(Male = "m", Female = "f"), na_values = "x")
          data$place <- labelled(rep(c("north-eastern", "south-western"), 30), c(NE = "north-eastern"))
          file <- paste0(compress, ".sav"); write_sav(data, file, compress = compress); expect(read_sav(file), file)
        }
        write_sav(data.frame(x = 1:700000 + 0.5), "blocks.zsav", compress = "zsav")
        """;

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableFact]
    public void EveryVersionAndCompressionReadsAsInHavenAndSurvivesDamage()
    {
        Skip.IfNot(OutsideProgram.Find("Rscript").Any(), "needs Rscript");
        (int code, _, string errors) =
            OutsideProgram.Run("env", "LC_ALL=C.UTF-8", "Rscript", _folder.Write("make.R", Script), _folder.Path);
        Skip.If(code == 77, "needs the R package haven");
        Assert.True(code == 0, errors);

        string[] files = [.. Directory.GetFiles(_folder.Path, "*.csv").Select(path => path[..^4])];
        Assert.Equal(11, files.Length);
        Assert.All(files, file => Agree(Table.Read(file + ".csv", new() { Delimiter = ',' }), Table.Read(file)));
        Assert.Equal(Enumerable.Range(1, 700_000).Select(i => i + 0.5), Table.Read(_folder.PathOf("blocks.zsav"))["x"].Numbers());
        Assert.All(files, file => DamagedFileProperties.SurviveDamageTo(File.ReadAllBytes(file), cases: 400));
    }

    private static void Agree(Table expected, Table ours)
    {
        Assert.Equal(expected.Columns.Select(each => each.Name).Where(name => !name.EndsWith("_label", StringComparison.Ordinal)),
            ours.Columns.Select(each => each.Name));
        foreach (Column column in expected.Columns)
        {
            if (column.Name.EndsWith("_label", StringComparison.Ordinal))
            {
                Assert.Equal(column.Texts(), ours[column.Name[..^"_label".Length]].Texts());
                continue;
            }

            static object Value(Column from, int row) =>
                double.TryParse(from.Text(row), CultureInfo.InvariantCulture, out double number) ? number : from.Text(row);
            int[] rows = [.. Enumerable.Range(0, expected.RowCount)];
            Assert.Equal(expected.RowCount, ours.RowCount);
            Assert.Equal(rows.Select(row => Value(column, row)), rows.Select(row => Value(ours[column.Name], row)));
        }
    }
}
