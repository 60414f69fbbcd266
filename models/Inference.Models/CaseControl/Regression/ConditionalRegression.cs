using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Inference.Models.CaseControl;

/// <summary>Conditional logistic regression on the reported exposure and the covariates, by Newton's method.</summary>
internal sealed class ConditionalRegression
{
    private const int MostSteps = 200;
    private const double LeastGain = 1e-11, LongestStep = 5;

    // Where the likelihood only levels off, Newton's method stops with an information of about the least gain.
    private const double LargestVariance = 1e6;

    private readonly (int Cases, double[][] Rows)[] _sets;

    public ConditionalRegression(MatchedPeople people)
    {
        // Only differences within a set count, and taking them first keeps the digits.
        _sets =
            Array.ConvertAll(people.Reported, set => (set.Count(person => person.IsCase), FromFirst(Array.ConvertAll(set, people.RowOf))));
        double[] units = [people.ExposureUnit, .. people.Effects.Select(term => people.Terms[term].Unit)];
        (double[] peak, Matrix<double> covariance) = Climb(units.Length);
        bool[] isLevel = [.. covariance.Diagonal().Select(variance => !(variance < LargestVariance))];

        // Once one column tells every case from its controls, the others can be anything: they are unknown, not infinite.
        int[] directions = [.. units.Select((_, column) => isLevel[column] ? SeparatesAlone(column) : 0)];
        if (Array.TrueForAll(directions, direction => direction == 0))
        {
            SeparateTogether = true;
            directions = [.. peak.Select((value, column) => isLevel[column] && Math.Abs(value) > 1 ? Math.Sign(value) : 0)];
        }

        Estimates = [.. units.Select((unit, column) => (isLevel[column], directions[column]) switch
        {
            (false, _) => IntervalEstimate.OfLog(peak[column] / unit, covariance[column, column] / (unit * unit)),
            (_, > 0) => new IntervalEstimate(double.PositiveInfinity),
            (_, < 0) => new IntervalEstimate(0),
            _ => new IntervalEstimate(double.NaN),
        })];
    }

    /// <summary>The odds ratios for each original unit: the exposure's, and then those of <see cref="MatchedPeople.Effects"/>.</summary>
    public IntervalEstimate[] Estimates { get; }

    /// <summary>Whether the estimates of 0 or infinity, if any, come from a mix of columns and from none alone.</summary>
    public bool SeparateTogether { get; }

    private static double[][] FromFirst(double[][] rows) => Array.ConvertAll(rows, row => row.Zip(rows[0], (a, b) => a - b).ToArray());

    // A little is added to the diagonal, so that a direction in which the likelihood is level gets a huge variance and no failure.
    private static Cholesky<double> Factor(ConditionalLikelihood at)
    {
        Matrix<double> information = Matrix<double>.Build.Dense(at.Score.Length, at.Score.Length, [.. at.Information]);
        information.SetDiagonal((information.Diagonal() * (1 + 1e-13)) + 1e-13);
        return information.Cholesky();
    }

    private (double[] Peak, Matrix<double> Covariance) Climb(int columns)
    {
        Vector<double> position = Vector<double>.Build.Dense(columns);
        var here = new ConditionalLikelihood(_sets, position.ToArray());
        for (int steps = 0; steps < MostSteps; steps++)
        {
            Vector<double> score = Vector<double>.Build.Dense(here.Score), step = Factor(here).Solve(score);
            if (step * score < LeastGain)
            {
                break;
            }

            // The likelihood is concave, so a slope that is still upward shows a gain even where rounding hides it.
            step *= Math.Min(1, Math.Max(LongestStep, position.InfinityNorm()) / step.InfinityNorm());
            var next = new ConditionalLikelihood(_sets, (position + step).ToArray());
            while (next.Value < here.Value && step * Vector<double>.Build.Dense(next.Score) < 0)
            {
                step /= 2;
                next = new ConditionalLikelihood(_sets, (position + step).ToArray());
            }

            (position, here) = (position + step, next);
        }

        return (position.ToArray(), Factor(here).Solve(Matrix<double>.Build.DenseIdentity(columns)));
    }

    /// <summary>1 if no control exceeds a case of its set in this column, -1 if the reverse, and 0 if neither or both.</summary>
    private int SeparatesAlone(int column)
    {
        bool CasesAreHighest(int sign) => Array.TrueForAll(
            _sets, set => set.Rows[..set.Cases].Min(row => sign * row[column]) >= set.Rows[set.Cases..].Max(row => sign * row[column]));
        return (CasesAreHighest(1) ? 1 : 0) - (CasesAreHighest(-1) ? 1 : 0);
    }
}
