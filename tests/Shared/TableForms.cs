using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace Inference.Testing;

/// <summary>
/// A clean CSV sample, saved again in each form that docs/tables.md promises. The sample has no quotes, ISO dates with a day
/// past the 12th among them, 1 and 0 for answers, and blanks for missing values.
/// </summary>
/// <param name="csv">The sample.</param>
/// <param name="labels">The columns of identifiers, which are text and so keep their spelling.</param>
/// <param name="answers">The yes/no columns.</param>
internal sealed class TableForms(string csv, string[] labels, string[] answers)
{
    public const string ShuffledRows = "rows in another order";
    public const string HeaderCase = "header in another case and spacing";

    private readonly string[][] _rows =
        [.. csv.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.TrimEnd('\r').Split(','))];

    private string[] Header => _rows[0];

    private IEnumerable<string[]> Body => _rows.Skip(1);

    public static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    /// <summary>The forms that differ from the sample.</summary>
    public IEnumerable<(string Name, byte[] Bytes)> All()
    {
        string clean = Join(_rows);
        return Containers(clean).Concat(Layouts(clean).Concat(Values())
            .Where(form => form.Text != clean)
            .Select(form => (form.Name, Encoding.UTF8.GetBytes(form.Text))));
    }

    private IEnumerable<(string, byte[])> Containers(string clean)
    {
        string titled = "Étude – données\n\n" + clean;
        yield return ("gzip", Gzip(Encoding.UTF8.GetBytes(clean)));
        yield return ("xlsx", Workbooks.Xlsx(_rows));
        yield return ("xlsx with a title and a margin",
            Workbooks.Xlsx([["", "Study"], [], .. _rows.Select(row => (string[])["", .. row])]));
        yield return ("xls", Workbooks.Xls(_rows));
        yield return ("UTF-8 with a mark", Encoding.UTF8.GetBytes("\uFEFF" + clean));
        yield return ("UTF-16 with tabs", Encoding.Unicode.GetBytes("\uFEFF" + Join(_rows, "\t", "\r\n")));
        yield return ("UTF-16 big-endian", Encoding.BigEndianUnicode.GetBytes("\uFEFF" + titled));
        yield return ("UTF-16 without a mark", Encoding.Unicode.GetBytes(clean));
        yield return ("Windows-1252", CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetBytes(titled));
        yield return ("Windows-1256", CodePagesEncodingProvider.Instance.GetEncoding(1256)!.GetBytes("مطالعه\n" + clean));
    }

    private IEnumerable<(string Name, string Text)> Layouts(string clean)
    {
        string[][] filled = Change((_, cell) => cell.Length == 0 ? "NA" : cell);
        string[][] quoted = [.. _rows.Select(row => row.Select(cell => $"\"{cell}\"").ToArray())];
        IEnumerable<string[]> Named(string[][] rows) => rows.Skip(1).Select((row, index) => (string[])[$"\"{Text(index + 1)}\"", .. row]);
        string[][] shuffled = [.. Body];
        new Random(1).Shuffle(shuffled);
        int widest = filled.Max(row => row.Max(cell => cell.Length));

        yield return ("CR LF", Join(_rows, end: "\r\n"));
        yield return ("CR", Join(_rows, end: "\r"));
        yield return ("no last line end", clean.TrimEnd('\n'));
        yield return ("semicolons", Join(_rows, ";"));
        yield return ("tabs", Join(_rows, "\t"));
        yield return ("bars", Join(_rows, "|"));
        yield return ("spaces after commas", Join(_rows, ", "));
        yield return ("aligned with spaces", Join(filled.Select(row => row.Select(cell => Spaced(cell).PadLeft(widest)).ToArray()), " "));
        yield return ("sep= line", "sep=;\r\n" + Join(_rows, ";", "\r\n"));
        yield return ("title rows", "Study of 2024, second wave\nExported,2024-05-01\n\n" + clean);
        yield return ("padded title row", "Study" + new string(',', Header.Length - 1) + "\n" + clean);
        yield return ("blank rows", "\n" + Join(_rows, end: "\n\n") + new string(',', Header.Length - 1) + "\n");
        yield return ("spare columns", Join(_rows.Select(row => (string[])["", .. row, "", ""])));
        yield return ("row names with a header cell", Join([["\"\"", .. quoted[0]], .. Named(_rows)]));
        yield return ("row names without a header cell",
            Join([quoted[0], .. Named([.. filled.Select(row => row.Select(Spaced).ToArray())])], " "));
        yield return ("comments", "# saved by \"R\n" + Join(_rows.Take(2)) + "# checked, twice\n" + Join(_rows.Skip(2)) + "# end\n");
        yield return ("all quoted", Join(quoted));
        yield return (HeaderCase, Join([[.. Header.Select(name => $" {name.ToUpperInvariant().Replace('_', ' ')} ")], .. Body]));
        yield return (ShuffledRows, Join([Header, .. shuffled]));
    }

    private IEnumerable<(string Name, string Text)> Values()
    {
        yield return ("decimal commas", Join(Numbers((text, _) => text.Replace('.', ',')), ";"));
        yield return ("thousands separators",
            Join(Numbers((_, value) => value < 1000 ? Text(value) : Text(value, "\\\"#,0.0###########\\\""))));
        yield return ("exponents", Join(Numbers((_, value) => Text(value, "E16"))));
        yield return ("1.0 for 1", Join(Numbers((text, value) => double.IsInteger(value) ? Text(value, "0.0") : text)));
        yield return ("Unicode minus", Join(Numbers((text, _) => text.Replace('-', '−'))));
        foreach ((string script, char zero) in new[] { ("Persian", '۰'), ("Arabic", '٠'), ("full-width", '０') })
        {
            yield return ($"{script} digits", Join(Change((column, cell) => labels.Contains(column)
                ? cell
                : string.Concat(cell.Select(letter => char.IsAsciiDigit(letter) ? (char)(zero + letter - '0') : letter)))));
        }

        foreach ((string yes, string no) in new[] { ("Yes", "no"), ("TRUE", "FALSE"), ("y", "N"), ("Positive", "negative") })
        {
            yield return ($"{yes}/{no}", Join(Change((column, cell) =>
                !answers.Contains(column) ? cell : cell == "1" ? yes : cell == "0" ? no : cell)));
        }

        foreach (string mark in new[] { "NA", "N/A", ".", "#N/A", "NULL" })
        {
            yield return ($"{mark} for missing", Join(Change((_, cell) => cell.Length == 0 ? mark : cell)));
        }

        foreach (string format in new[] { "dd/MM/yyyy", "M/d/yyyy", "dd.MM.yyyy", "d-MMM-yyyy", "\\\"MMMM d, yyyy\\\"",
            "yyyy-MM-dd 14:30:00" })
        {
            yield return ($"dates as {format}", Join(Dates(date => Text(date, format))));
        }

        yield return ("serial dates", Join(Dates(date => Text(date.ToOADate()))));
    }

    private static string Spaced(string cell) => cell.Contains(' ') ? $"\"{cell}\"" : cell;

    private static string Text(IFormattable value, string format = null) => value.ToString(format, CultureInfo.InvariantCulture);

    private static string Join(IEnumerable<string[]> rows, string delimiter = ",", string end = "\n") =>
        string.Concat(rows.Select(row => string.Join(delimiter, row) + end));

    private string[][] Change(Func<string, string, string> change) =>
        [Header, .. Body.Select(row => row.Select((cell, index) => change(Header[index], cell)).ToArray())];

    private string[][] Numbers(Func<string, double, string> change) => Change((column, cell) =>
        !labels.Contains(column) && double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? change(cell, value)
            : cell);

    private string[][] Dates(Func<DateTime, string> change) => Change((_, cell) =>
        DateTime.TryParseExact(cell, "yyyy-MM-dd", CultureInfo.InvariantCulture, default, out DateTime date) ? change(date) : cell);
}
