using System.Globalization;
using System.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace Inference.Models.Tables.Reading;

/// <summary>Reads one sheet of an .xlsx or .xls workbook.</summary>
internal static class Workbook
{
    // ExcelDataReader asks for Windows-1252 by number, which .NET knows only after this.
    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static TableContents Read(MemoryStream bytes, string name, TableOptions options)
    {
        try
        {
            bytes = WorkbookContainer.Checked(bytes, name);
            var settings = new ExcelReaderConfiguration { FallbackEncoding = Encodings.Find(options.Encoding ?? "1252") };
            using IExcelDataReader reader = ExcelReaderFactory.CreateReader(bytes, settings);
            List<Sheet> sheets = [];
            do
            {
                Layout? layout = Layout.Find(SampledRow.Take(RowsOf(reader, name), tagged: true, options.HeaderRow), null, options);
                sheets.Add(new Sheet(reader.Name ?? "", reader.VisibleState is null or "visible", layout));
            }
            while (reader.NextResult());

            int chosen = Choose(sheets, name, options);
            reader.Reset();
            for (int skipped = 0; skipped < chosen; skipped++)
            {
                reader.NextResult();
            }

            string title = sheets.Count > 1 ? $"{name}, sheet {SafeText.Quote(sheets[chosen].Name)}" : name;
            return sheets[chosen].Layout is Layout found
                ? TableBuilder.Build(RowsOf(reader, title, found.Names.Length), found, title, options)
                : throw TableBuilder.NoHeader(RowsOf(reader, title), title, options);
        }
        catch (InvalidPasswordException error)
        {
            throw new InputException($"{name} is protected by a password. Save a copy without one.", error);
        }
        catch (Exception error) when (error is not InputException)
        {
            // On damaged bytes the library throws whatever it runs into.
            throw new InputException($"{name} is damaged, or is not an Excel workbook. Open it and save it again as .xlsx or CSV.", error);
        }
    }

    private static int Choose(List<Sheet> sheets, string name, TableOptions options)
    {
        string[] names = [.. sheets.Select(sheet => sheet.Name)];
        if (options.Sheet is string wanted)
        {
            int index = Array.IndexOf(names, wanted);
            index = index >= 0 ? index : Array.FindIndex(names, sheet => Names.Key(sheet) == Names.Key(wanted));
            return index >= 0 ? index
                : int.TryParse(wanted, CultureInfo.InvariantCulture, out int number) && number >= 1 && number <= names.Length ? number - 1
                : throw new InputException(
                    $"{name} has no sheet {SafeText.Quote(wanted)}.{Names.Suggest(wanted, names)} --sheet takes one of "
                    + $"{Names.List(names)}.");
        }

        // The sheet with most of the expected columns is the one. A hidden sheet, or a column of notes, yields to a visible table.
        (int, bool, bool) Rank(Sheet sheet) =>
            (sheet.Layout!.Matches, sheet.Visible, sheet.Layout is { Header.Filled: > 1, Body.Count: > 0 });
        List<Sheet> filled = sheets.FindAll(sheet => sheet.Layout is not null);
        List<Sheet> best = filled.FindAll(sheet => Rank(sheet) == filled.Max(Rank));
        return best.Count switch
        {
            0 => 0,
            1 => sheets.IndexOf(best[0]),
            _ => throw new InputException($"{name} has more than one sheet that could be the table: "
                + $"{Names.List([.. best.Select(sheet => sheet.Name)])}. Choose one with --sheet."),
        };
    }

    private static Func<Record, bool> RowsOf(IExcelDataReader reader, string name, int mostFields = int.MaxValue)
    {
        Limits.Columns.Check(reader.FieldCount, name);
        Limits.Rows.Check(reader.RowCount, name);

        // Formatting alone can stretch a sheet to its edges. Such cells are not kept, but passing over them takes some time.
        if ((long)reader.RowCount * reader.FieldCount > 4 * Limits.Cells.Maximum)
        {
            throw Limits.Cells.Passed(name, "If much of it is empty, copy the table to a new workbook.");
        }

        int width = Math.Min(reader.FieldCount, mostFields);
        int number = 0;

        // A household's identifier is often merged down over its rows, and belongs to each.
        var merges = (reader.MergeCells ?? []).Where(range => range.ToRow > range.FromRow).ToLookup(range => range.FromRow);
        var merged = new (object? Value, int LastRow)[width];
        return record =>
        {
            if (!reader.Read())
            {
                return false;
            }

            foreach (CellRange range in merges[number].Where(range => (uint)range.FromColumn < merged.Length))
            {
                merged[range.FromColumn] = (ValueOf(reader, range.FromColumn), range.ToRow + 1);
            }

            record.Start(++number, []);
            for (int field = 0; field < width; field++)
            {
                record.AddValue(number <= merged[field].LastRow ? merged[field].Value : ValueOf(reader, field));
                if (record[field].Length > Limits.FieldLength.Maximum)
                {
                    throw Limits.FieldLength.Passed($"A cell in {InputFile.Place(name, number)}");
                }
            }

            return true;
        };
    }

    /// <summary>An identifier that the sheet shows as 007 is stored as 7 with the format 000.</summary>
    private static object? ValueOf(IExcelDataReader reader, int field) => reader.GetValue(field) switch
    {
        int whole => Padded(whole, reader.GetNumberFormatString(field)),
        double number when double.IsInteger(number) => Padded(number, reader.GetNumberFormatString(field)),
        var value => value,
    };

    private static object Padded(double whole, string? format) =>
        format is { Length: > 1 } && !format.AsSpan().ContainsAnyExcept('0') ? whole.ToString(format, CultureInfo.InvariantCulture) : whole;

    private sealed record Sheet(string Name, bool Visible, Layout? Layout);
}
