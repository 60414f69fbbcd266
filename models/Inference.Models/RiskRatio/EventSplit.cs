using Inference.Common;

namespace Inference.Models.RiskRatio;

/// <summary>
/// How each stratum's events split between the groups. Given their number, those of the exposed are binomial with the odds R n1 / n0,
/// whatever the stratum's own rate.
/// </summary>
internal sealed class EventSplit
{
    private readonly (double Exposed, double Events, double Odds)[] _strata;
    private readonly double _exposed, _events, _guess;

    public EventSplit(IEnumerable<EventCounts> strata)
    {
        _strata =
        [
            .. strata.Where(each => each.ExposedEvents + each.UnexposedEvents > 0).Select(each =>
                ((double)each.ExposedEvents, (double)each.ExposedEvents + each.UnexposedEvents, each.ExposedTime / each.UnexposedTime)),
        ];
        (_exposed, _events) = (_strata.Sum(each => each.Exposed), _strata.Sum(each => each.Events));
        _guess = _strata.Length == 0 ? 1 : 1 / _strata[0].Odds;
    }

    public double MostLikelyRatio() => _exposed == 0 || _exposed == _events
        ? _exposed / (_events - _exposed)
        : Root.OfFalling(ratio => _exposed - Mean(ratio), _guess);

    public RatioInterval ExactInterval(double tail) => new(
        _exposed == 0 ? 0 : Root.OfFalling(ratio => tail - AtLeast(_exposed, ratio), _guess),
        _exposed == _events ? double.PositiveInfinity : Root.OfFalling(ratio => 1 - AtLeast(_exposed + 1, ratio) - tail, _guess));

    public (double Statistic, int Freedom, double LeastExpected) Pearson(double ratio)
    {
        (double statistic, double least) = (0, double.PositiveInfinity);
        foreach ((double exposed, double events, double odds) in _strata)
        {
            (double p, double rest) = Chances(ratio * odds);
            statistic += Math.Pow(exposed - (events * p), 2) / (events * p * rest);
            least = Math.Min(least, events * Math.Min(p, rest));
        }

        return (statistic, _strata.Length - 1, least);
    }

    private static (double Exposed, double Unexposed) Chances(double odds) => (odds / (1 + odds), 1 / (1 + odds));

    private double Mean(double ratio) => _strata.Sum(each => each.Events * Chances(ratio * each.Odds).Exposed);

    // For a half-integer y within ±N, sign(y) = (2 / N) Σ sin(t y) / sin(t / 2) over t = π k / N with k odd and below N. Its expectation
    // needs only the characteristic function, which dies out within a hundred terms or so, however many events there are.
    private double AtLeast(double count, double ratio)
    {
        (double Events, double P, double Q)[] binomials =
            [.. _strata.Select(each => (each.Events, Chances(ratio * each.Odds).Exposed, Chances(ratio * each.Odds).Unexposed))];
        double reach = 60 + (12 * Math.Sqrt(binomials.Sum(each => each.Events * each.P * each.Q))), excess = Mean(ratio) - count;
        if (Math.Abs(excess) > reach)
        {
            return excess > 0 ? 1 : 0;
        }

        double period = 2 * Math.Ceiling(reach + 1), sum = 0, logSize = 0;
        for (double k = 1; k < period && logSize > -45; k += 2)
        {
            double t = Math.PI * k / period, sine = Math.Sin(t / 2);
            logSize = binomials.Sum(each => each.Events / 2 * NearOne.Log1p(-4 * each.P * each.Q * sine * sine));
            double phase = binomials.Sum(each => each.Events * Math.Atan2(each.P * Math.Sin(t), each.Q + (each.P * Math.Cos(t))));
            sum += Math.Exp(logSize) * Math.Sin(phase - (t * (count - 0.5))) / sine;
        }

        return 0.5 + (sum / period);
    }
}
