using System.Collections.Frozen;
using Inference.Models.Tables.Text;
using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.Tables;

/// <summary>Finds the rows that are totals of the others: by their name, by their sums, or by both.</summary>
internal sealed class TotalRows
{
    // Labels stand at the left, and a table whose totals only arithmetic can show is one that people typed.
    private const int LabelColumns = 8, MostCellsSummed = 500_000;

    private static readonly FrozenSet<string> Totals = Words(
        "total,totals,grand total,subtotal,sub-total,sum,sums,gesamt,insgesamt,summe,gesamtergebnis,gesamtsumme,totale,totaal,totalt,"
        + "total général,total general,total geral,totale complessivo,somme,suma,soma,summa,razem,ogółem,celkem,összesen,yhteensä,toplam,"
        + "jumlah,итого,всего,усього,σύνολο,جمع,جمع کل,مجموع,المجموع,الإجمالي,合计,总计,合計,總計,総計,計,합계,총계");

    // These also name real categories, and so need their sums to agree.
    private static readonly FrozenSet<string> Wholes = Words(
        "all,both,overall,combined,pooled,crude,national,world,whole,alle,ensemble,tous,todos,tutti,全国,全體,전체");

    private readonly Table _table;
    private readonly Lazy<(Column Column, double[] Values)[]> _numbers;

    private TotalRows(Table table)
    {
        _table = table;
        _numbers = new(() => [.. table.Columns.Take(200).Select(column => (column, Values: NumbersOf(column)))
            .Where(each => 2 * each.Values.Count(double.IsFinite) >= table.RowCount)]);
    }

    public static Table LeaveOut(Table table)
    {
        var finder = new TotalRows(table);
        if (table.RowCount < 2
            || (finder.Named() ?? finder.Unnamed(table.RowCount - 1) ?? finder.Unnamed(0)) is not var (rows, label, isSure))
        {
            return table;
        }

        string shown = CellText.Trim(label.Text(rows[0])) is { Length: > 0 } text ? SafeText.Quote(text) : "it";
        string more = rows.Length == 1 ? "" : Invariant($" There are {rows.Length:N0} such rows.");
        Finding finding = Found.Input("total-row", $"{table.Place(rows[0])}: {shown} was left out as a total of other rows.{more}")
            .Advising("--keep-totals", "TableOptions.KeepTotals", setting => $"If it is data, use {setting}.");
        Table rest = table.WithRows([.. Enumerable.Range(0, table.RowCount).Except(rows)]);
        rest.Warn(isSure ? finding.AsNote() : finding);

        // Totals by age may stand beside totals by sex.
        return new TotalRows(rest).Named() is null ? rest : LeaveOut(rest);
    }

    private static FrozenSet<string> Words(string list) => list.Split(',').Select(CellText.Fold).ToFrozenSet();

    private static string Bare(string text) => CellText.Fold(text).Trim(':', '.', '*', '(', ')', ' ');

    private static bool IsTotalWord(string bare) =>
        Totals.Contains(bare) || Wholes.Contains(bare)
        || bare.Split(' ', '_', '-') is [var first, .., var last]
            && (Totals.Contains(first) || Wholes.Contains(first) || Totals.Contains(last));

    private static double[] NumbersOf(Column column) => column.Cells.Spread(
    [
        .. Enumerable.Range(0, column.Cells.EntryCount).Select(column.Trimmed).Select(text =>
            column.Table.Delimiter == ';' || column.Table.Options.DecimalMark == ','
                ? NumberText.Parse(text, ',')
                : NumberText.ParseEitherWay(text)),
    ]);

    /// <summary>Whether these rows have no number, date or week in a column whose other rows all have one.</summary>
    private static bool StandOut(Column column, int[] rows)
    {
        static bool IsValue(string text) => text is [>= '0' and <= '9', ..] || CellText.LooksLikeValue(text);
        HashSet<int> entries = [.. rows.Select(column.Cells.EntryAt)];
        return entries.All(entry => !IsValue(column.Trimmed(entry)) || column.Trimmed(entry).Count(char.IsLetter) > 3)
            && Enumerable.Range(0, column.Cells.EntryCount).Except(entries).Take(1000).All(entry => IsValue(column.Trimmed(entry)))
            && column.Cells.CountRows() is var counts && entries.Sum(entry => counts[entry]) == rows.Length;
    }

    private (int[] Rows, Column Label, bool IsSure)? Named()
    {
        foreach (Column column in _table.Columns.Take(LabelColumns))
        {
            bool[] isTotal = new bool[column.Cells.EntryCount];
            for (int entry = 0; entry < isTotal.Length; entry++)
            {
                ReadOnlySpan<byte> bytes = column.Cells.Bytes(entry);
                isTotal[entry] = bytes.Length is > 1 and < 60 && bytes[0] != Reading.Record.NumberTag
                    && bytes.ContainsAnyInRange((byte)'A', (byte)0xFE) && !char.IsAsciiDigit((char)bytes[^1])
                    && IsTotalWord(Bare(column.Trimmed(entry)));
            }

            if (!isTotal.Contains(true))
            {
                continue;
            }

            // First all such rows, as subtotals and their total, and then each name by itself.
            int[] rows = [.. Enumerable.Range(0, _table.RowCount).Where(row => isTotal[column.Cells.EntryAt(row)])];
            IEnumerable<int[]> sets = rows.GroupBy(row => Bare(column.Text(row))).Take(10).Select(same => same.ToArray()).Prepend(rows);
            if (sets.FirstOrDefault(set => set.Length < _table.RowCount && AreTotals(column, set)) is { } found)
            {
                return (found, column, true);
            }
        }

        return null;
    }

    private bool AreTotals(Column column, int[] rows)
    {
        if (rows.All(row => Totals.Contains(Bare(column.Text(row)))) && (StandOut(column, rows)
            || (rows is [var only] && only == _table.RowCount - 1 && (only > 1 || RepeatsTheOneRow()) && column == _table.Columns[0]
                && column.Cells.EntryCount == _table.RowCount)))
        {
            return true;
        }

        // A total has at least two parts. Among people, "Total" is more likely a kind of operation.
        return 3 * rows.Length <= _table.RowCount && Sums(rows, column) is var (agreeing, contradicting)
            && (agreeing > contradicting || (agreeing > 0 && StandOut(column, rows)));
    }

    private bool RepeatsTheOneRow() =>
        _numbers.Value.Length > 1 && _numbers.Value.All(each => double.IsNaN(each.Values[1]) || each.Values[1] == each.Values[0]);

    private (int[] Rows, Column Label, bool IsSure)? Unnamed(int row)
    {
        if (_table.RowCount < 3 || (long)_table.RowCount * _table.Columns.Count > MostCellsSummed)
        {
            return null;
        }

        foreach (Column label in _table.Columns.Take(LabelColumns).Where(column => !NumberText.IsNumber(CellText.Trim(column.Text(row)))))
        {
            if (StandOut(label, [row]) && Sums([row], label) is ( > 0, _) sums && (sums.Contradicting == 0 || !label.IsMissing(row)))
            {
                return ([row], label, true);
            }

            // With nothing but sums to go by, there must be too many for chance.
            if (label.Kind == ColumnKind.Text && label.Cells.EntryCount == _table.RowCount && Sums([row], label) is (var agreeing, 0)
                && agreeing * (_table.RowCount - 1) >= 6 && (agreeing > 1 || _numbers.Value.Max(each => each.Values[row]) >= 100))
            {
                return ([row], label, false);
            }
        }

        return null;
    }

    /// <summary>
    /// The columns in which these rows add up to the others, and those in which they are neither that nor a rate or a year.
    /// </summary>
    private (int Agreeing, int Contradicting) Sums(int[] rows, Column label)
    {
        (int agreeing, int contradicting) = (0, 0);
        HashSet<int> chosen = [.. rows];
        foreach ((_, double[] values) in _numbers.Value.Where(each => each.Column != label))
        {
            double[] totals = [.. rows.Select(row => values[row]).Where(double.IsFinite)];
            double[] parts = [.. values.Where((value, row) => double.IsFinite(value) && !chosen.Contains(row))];
            if (totals.Length == 0 || parts.Length == 0 || totals.Max() <= parts.Max())
            {
                continue;
            }

            // Subtotals with their total count each part twice. Parts that were rounded do not add up exactly.
            double times = totals.Sum() / parts.Sum(), slack = parts.All(double.IsInteger) && parts.Average() < 1000 ? 1e-12 : 1e-3;
            bool agrees =
                Math.Round(times) >= 1 && Math.Round(times) <= Math.Min(3, rows.Length) && Math.Abs(times - Math.Round(times)) <= slack;
            (agreeing, contradicting) = agrees ? (agreeing + 1, contradicting) : (agreeing, contradicting + 1);
        }

        return (agreeing, contradicting);
    }
}
