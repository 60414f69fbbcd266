using System.Globalization;
using System.Text;
using Inference.Models.Tables;

namespace Inference.Models.Tests.Tables;

/// <summary>Each case comes from its own seed, which a failure prints with the text that was read.</summary>
public class RoundTripProperties
{
    private static readonly string[] Pieces =
        ["a", "Bo", "é", "ژ", "漢", "😀", "7", "0.5", " ", ",", ";", "|", "\t", "\"", "\n", "\r\n", "#", "'", "=", "-", "sep=", "NA"];

    private static readonly string[] DateFormats =
        ["yyyy-MM-dd", "d/M/yyyy", "MM/dd/yyyy", "dd.MM.yyyy HH:mm", "d MMM yyyy", "MMMM d, yyyy"];

    [Fact]
    public void RandomTablesInRandomDialectsReadBackUnchanged() => ForSeeds(1000, (random, show) =>
    {
        char delimiter = Pick(random, ',', ';', '\t', '|', ' ');
        var numbers = new NumberFormatInfo { NumberDecimalSeparator = Pick(random, ".", ","), NegativeSign = Pick(random, "-", "−") };
        numbers.NumberGroupSeparator = Pick(random, "", " ", "'", numbers.NumberDecimalSeparator == "." ? "," : ".");
        string missing = delimiter == ' ' ? "NA" : Pick(random, "", "NA", ".", "#N/A", "NULL"), dateFormat = Pick(random, DateFormats);
        (string yes, string no) = Pick(random, ("1", "0"), ("Yes", "No"), ("TRUE", "FALSE"), ("pos", "neg"));
        int rows = Pick(random, 1, 2, 5, 30, 200);

        // The first row shows the decimal mark and the order of day and month, as some row must.
        T?[] Values<T>(T first, Func<T> next)
            where T : struct => [first, .. Enumerable.Range(1, rows - 1).Select(_ => random.Next(8) == 0 ? default(T?) : next())];
        double?[] loads = Values(0.5, () => random.Next(-9_000_000, 9_000_000) / Pick(random, 1.0, 10, 1000, 1e6));
        DateOnly?[] dates = Values(new DateOnly(2024, 1, 31), () => new DateOnly(1990, 1, 1).AddDays(random.Next(20_000)));
        bool?[] answers = Values(false, () => random.Next(2) == 0);
        string[] notes = [.. Enumerable.Range(0, rows).Select(_ => $"x{RandomText(random)}y")];
        (string Name, string[] Cells)[] columns =
        [
            ("viral load", [.. loads.Select(load => load?.ToString("#,0.######", numbers) ?? missing)]),
            ("date", [.. dates.Select(date => date?.ToDateTime(default).ToString(dateFormat, CultureInfo.InvariantCulture) ?? missing)]),
            ("result", [.. answers.Select(answer => answer is null ? missing : answer.Value ? yes : no)]),
            ("note", notes),
        ];
        random.Shuffle(columns);

        string text = Write(random, delimiter, [
            [.. columns.Select(column => column.Name)],
            .. Enumerable.Range(0, rows).Select(row => columns.Select(column => column.Cells[row]).ToArray())]);
        show(text);
        byte[] bytes = Pick(random, Encoding.UTF8, Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode)
            .GetBytes(Pick(random, "", "\uFEFF") + text);
        Table table = SourceTests.Read(random.Next(4) == 0 ? TableForms.Gzip(bytes) : bytes);
        Assert.Equal(columns.Select(column => column.Name), table.Columns.Select(column => column.Name).Where(name => name.Length > 0));
        Assert.Equal(loads.Select(load => load ?? double.NaN), table["viral_load"].Numbers());
        Assert.Equal(dates, table["date"].Dates());
        Assert.Equal(answers, table["result"].YesNo());
        Assert.Equal(notes, table["note"].Texts());
    });

    [Fact]
    public void WhatWeWriteReadsBackAsTheSameTextAndBits() => ForSeeds(2000, (random, show) =>
    {
        int rows = Pick(random, 1, 3, 20);
        string[] names = [.. Enumerable.Range(0, random.Next(4))
            .Select(index => $"{Pick(random, "", "#", "=")}c{RandomText(random)}{(char)('p' + index)}")];
        string[][] texts = [.. names.Select(_ => Enumerable.Range(0, rows).Select(_ => RandomText(random)).ToArray())];
        double[] numbers = [.. Enumerable.Range(0, rows).Select(_ => Pick(
            random, BitConverter.Int64BitsToDouble(random.NextInt64(0x7FF0L << 48)), -random.Next(100_000) / 1000.0, -0.0,
            double.PositiveInfinity))];
        var output = new StringWriter(CultureInfo.InvariantCulture);
        using (var csv = new CsvWriter(output, [.. names, "number"]))
        {
            for (int row = 0; row < rows; row++)
            {
                csv.WriteRow([.. texts.Select(column => column[row]), numbers[row]]);
            }
        }

        show(output.ToString());
        Table table = Table.Parse(output.ToString(), new() { DecimalMark = '.' });
        Assert.Equal([.. names, "number"], table.Columns.Select(column => column.Name));
        Assert.Equal(texts, table.Columns.SkipLast(1).Select(column => Enumerable.Range(0, rows).Select(column.Text).ToArray()));
        Assert.Equal(
            numbers.Select(BitConverter.DoubleToInt64Bits), table["number"].NumbersWithInfinities().Select(BitConverter.DoubleToInt64Bits));
    });

    [Fact]
    public void ARecordMayMeetTheEndOfTheBufferAnywhere()
    {
        const string Tail = "\"a \"\"b\"\"\r\nc\" ,\"é\"\r\r\nd,e\r\n";
        for (int padding = 65_500; padding < 65_540; padding++)
        {
            Table table = Table.Parse($"p,q\n{new string('x', padding)},y\n{Tail}");
            Assert.EndsWith("~y/a \"b\"\r\nc~é/d~e", LayoutTests.Show(table), StringComparison.Ordinal);
            Assert.Equal(5, table.RowNumber(2));
        }
    }

    private static void ForSeeds(int count, Action<Random, Action<string>> check)
    {
        List<string> failures = [];
        for (int seed = 0; seed < count; seed++)
        {
            string shown = "";
            if (Record.Exception(() => check(new Random(seed), text => shown = text)) is Exception error)
            {
                failures.Add(
                    $"seed {seed}: {SafeText.ForTerminal(error.Message)}\n{SafeText.ForTerminal(shown[..Math.Min(shown.Length, 300)])}");
            }
        }

        Assert.True(
            failures.Count == 0, $"{failures.Count} failed\n{string.Join('\n', failures.OrderBy(failure => failure.Length).Take(6))}");
    }

    private static string Write(Random random, char delimiter, string[][] rows)
    {
        bool quoteAll = random.Next(4) == 0, rowNames = random.Next(4) == 0, headerCell = random.Next(2) == 0;
        string end = Pick(random, "\n", "\r\n", "\r"), spare = delimiter == ' ' || rowNames ? "" : new string(delimiter, random.Next(3));
        string Field(string cell) => quoteAll || cell.AsSpan().ContainsAny([delimiter, '"', '\n', '\t'])
            ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : cell;

        var text = new StringBuilder(delimiter != ' ' && random.Next(8) == 0 ? $"sep={delimiter}{end}" : "");
        text.Append(Pick(random, "", "", $"Results{end}", $"Results of 2024, by site{end}{end}", $"# from \"the lab{end}"));
        foreach ((int index, string[] row) in rows.Index())
        {
            text.Append(
                !rowNames ? "" : index > 0 ? FormattableString.Invariant($"\"{index}\"{delimiter}") : headerCell ? $"\"\"{delimiter}" : "");
            text.AppendJoin(delimiter, row.Select(Field)).Append(spare).Append(end);
            text.Append(random.Next(10) == 0 ? Pick(random, "", "# checked", new string(delimiter, 3)) + end : "");
        }

        return text.ToString();
    }

    private static string RandomText(Random random) => string.Concat(random.GetItems(Pieces, random.Next(5)));

    private static T Pick<T>(Random random, params T[] choices) => choices[random.Next(choices.Length)];
}
