using Inference.Common;

namespace Inference.Results;

/// <summary>
/// The figures of one row of a summary as text. The library's table, the tool's and the report's each pick their columns.
/// </summary>
/// <param name="row">The figures.</param>
/// <param name="style">How numbers are written.</param>
/// <param name="alignsDecimals">Whether all estimates get the same decimals, and not the same significant digits.</param>
internal sealed class SummaryCells(ParameterSummary row, NumberStyle style, bool alignsDecimals = false)
{
    // Heavy tails inflate the sd, so a quarter of the interval stands in where it is smaller.
    private readonly double _spread = (row.Upper - row.Lower) / 4 is > 0 and var quarter && !(row.Sd < quarter) ? quarter : row.Sd;

    public string Mean => Estimate(row.Mean);

    public string Lower => Estimate(row.Lower);

    public string Median => Estimate(row.Median);

    public string Upper => Estimate(row.Upper);

    public string Sd => alignsDecimals ? Estimate(row.Sd) : style.Significant(row.Sd, 3);

    public string Mcse => style.Significant(row.McseMean, 2);

    public string RHat => style.Fixed(row.RHat, 3);

    // Rounded down, so that one that falls just short of a limit does not seem to reach it.
    public string EssBulk => style.Fixed(Math.Floor(row.EssBulk), 0);

    public string EssTail => style.Fixed(Math.Floor(row.EssTail), 0);

    // Either way a narrow posterior far from 0 still shows its width.
    private string Estimate(double value) => alignsDecimals && _spread is >= 1e-6 and < 1e9 && Math.Abs(value) < 1e15
        ? style.Fixed(value, Math.Max(0, 2 - (int)Math.Floor(Math.Log10(_spread))))
        : style.Significant(value, alignsDecimals && _spread == 0 ? 6 : NumberStyle.DigitsFor(row.Median, row.Upper - row.Lower));
}
