namespace Inference.Cli.Output;

/// <summary>The table of posterior summaries that every fit prints.</summary>
internal static class SummaryTable
{
    public static TextTable Of(IEnumerable<(string Name, ParameterSummary Summary)> rows)
    {
        var table = new TextTable("parameter", "median", "2.5%", "97.5%", "mean", "sd", "R-hat", "bulk ESS", "tail ESS");
        foreach ((string name, ParameterSummary s) in rows)
        {
            // A narrow interval far from 0 needs more digits for its ends to differ.
            double size = Math.Log10(Math.Abs(s.Median) / (s.Upper - s.Lower));
            int digits = double.IsFinite(size) ? Math.Clamp((int)Math.Ceiling(size) + 2, 3, 15) : 3;
            table.Row(
            [
                name,
                .. new[] { s.Median, s.Lower, s.Upper, s.Mean }.Select(value => Format.Number(value, digits)),
                Format.Number(s.Sd), Format.Fixed(s.RHat, 3), Format.Fixed(s.EssBulk, 0), Format.Fixed(s.EssTail, 0),
            ]);
        }

        return table;
    }
}
