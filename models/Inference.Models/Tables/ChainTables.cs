using System.Text.RegularExpressions;
using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.Tables;

/// <summary>Makes a posterior of draws that other software saved as plain tables.</summary>
public static partial class ChainTables
{
    private static readonly string[] CounterNames = ["draw", "iter", "iteration"];

    [GeneratedRegex(@"^log[ _.-]*lik((\.\d+)*|\[[\d, ]+\])$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex LogLikelihoodName { get; }

    /// <summary>Reads a row for each draw and a column for each parameter.</summary>
    /// <param name="tables">
    /// Each is one chain, unless it has a column <c>chain</c>. A column <c>iteration</c> or <c>draw</c> puts the rows in order.
    /// Columns without a name or without numbers are left out.
    /// </param>
    public static Posterior ToPosterior(params IReadOnlyList<Table> tables)
    {
        ArgumentNullException.ThrowIfNull(tables);
        string[]? names = null;
        List<IReadOnlyList<double[]>> chains = [];
        List<Finding> findings = [];
        foreach (Table table in tables)
        {
            if (table.RowCount == 0)
            {
                throw new InputException($"{table.Name} has no draws below its header.");
            }

            List<Column> columns = [.. table.Columns.Where(column => column.Name.Length > 0)];
            int[][] rowsOfChains = SplitIntoChains(table, columns);
            OrderedDictionary<string, double[]> draws = ReadDraws(table, columns, findings);
            if (draws.GetValueOrDefault("log_g__") is [0, ..] && draws.GetValueOrDefault("log_p__") is [0, ..])
            {
                // Stan's variational method writes the approximation's mean above its draws.
                rowsOfChains = Array.ConvertAll(rowsOfChains, rows => Array.FindAll(rows, row => row > 0));
            }

            names ??= [.. draws.Keys];
            if ((names.Except(draws.Keys).FirstOrDefault() ?? draws.Keys.Except(names).FirstOrDefault()) is { } odd)
            {
                throw new InputException(
                    $"{tables[0].Name} and {table.Name} differ in the column {SafeText.Quote(odd)}, so they are not chains of one model.");
            }

            chains.AddRange(rowsOfChains.Select(rows => Array.ConvertAll(names, name => Pick(draws[name], rows))));
            findings.AddRange(table.Findings);
        }

        return Posterior.FromChains(names ?? [], chains).WithFindings(findings.Distinct());
    }

    // The names that mean something to the engine match in any letter case and spacing, as every header does.
    private static string StanSpelling(string name) =>
        LogLikelihoodName.Match(name) is { Success: true } match ? "log_lik" + match.Groups[1].Value
        : name.EndsWith("__", StringComparison.Ordinal) ? name.ToLowerInvariant().Replace(' ', '_')
        : name;

    private static double[] Pick(double[] values, int[] rows) => Array.ConvertAll(rows, row => values[row]);

    // Takes the columns that only say where a draw belongs out of the list. One with fractions is a parameter, whatever its name.
    private static int[][] SplitIntoChains(Table table, List<Column> columns)
    {
        static bool IsWhole(Column column) => column.Kind is ColumnKind.Number or ColumnKind.YesNo && Numbers(column).All(double.IsInteger);

        int[] chainOfRow = new int[table.RowCount];
        if (table.Find("chain", "chain__") is { } chain && (chain.Kind == ColumnKind.Text || IsWhole(chain.Required())))
        {
            columns.Remove(chain);
            chainOfRow = chain.Required().Identifiers().Codes;
        }

        int[][] chains = [.. Enumerable.Range(0, table.RowCount).GroupBy(row => chainOfRow[row]).OrderBy(rows => rows.Key)
            .Select(rows => rows.ToArray())];
        foreach (Column counter in CounterNames.Select(name => table.Find(name)).OfType<Column>().Where(IsWhole))
        {
            double[] place = Numbers(counter);
            chains = Array.ConvertAll(chains, rows => rows.OrderBy(row => place[row]).ToArray());
            foreach ((int first, int second) in chains.SelectMany(rows => rows.Zip(rows.Skip(1)))
                .Where(pair => place[pair.First] == place[pair.Second]))
            {
                throw table.Error(
                    second,
                    Invariant($"{counter.Name} {place[second]} is in row {table.RowNumber(first)} too. Give a row for each draw ") +
                    "and a column for each parameter, and tell chains in one table apart by a column 'chain'.");
            }

            columns.Remove(counter);
        }

        return chains;
    }

    private static OrderedDictionary<string, double[]> ReadDraws(Table table, List<Column> columns, List<Finding> findings)
    {
        OrderedDictionary<string, double[]> draws = [];
        foreach (Column column in columns)
        {
            if (HoldsNoDraws(column))
            {
                findings.Add(
                    Found.Input("unused-column", $"The column {SafeText.Quote(column.Name)} holds no numbers and was left out.").AsNote());
            }
            else if (!draws.TryAdd(StanSpelling(column.Name), Numbers(column)))
            {
                throw new InputException(
                    $"{table.Name} has more than one column called {SafeText.Quote(column.Name)}. Rename all but one.");
            }
        }

        return draws.Count > 0 ? draws : throw new InputException($"{table.Name} has no column of draws.");
    }

    // A column of numbers with one damaged cell is an error, not a column of text. A word such as "checked" is a remark.
    private static bool HoldsNoDraws(Column column) => column.Kind switch
    {
        ColumnKind.Date => true,
        ColumnKind.Text => !column.Texts().Any(text => text?.TrimStart('(', '<', '>', '+', '−') is [>= '0' and <= '9' or '-' or '.', ..]),
        ColumnKind.YesNo => column.Texts().OfType<string>().Distinct().ToArray() is [[not (>= '0' and <= '9'), ..] word]
            && !bool.TryParse(word, out _),
        _ => false,
    };

    private static double[] Numbers(Column column) => column.Kind == ColumnKind.YesNo
        ? Array.ConvertAll(column.YesNo(), answer => answer switch { true => 1, false => 0, null => double.NaN })
        : column.NumbersWithInfinities();
}
