namespace Inference.Models.Household;

/// <summary>
/// A normal approximation, by a Gauss-Newton step, to the distribution of one role's curve given its measured values and their days since
/// infection. The four parameters lie on narrow ridges, which a step for each by itself would hardly move along.
/// </summary>
internal sealed class CurveProposal(HiddenStudy study)
{
    private const int Size = CurveShape.Size, Ages = 48;
    private const double Difference = 1e-5;

    private readonly ParameterSpace space = study.Space;
    private readonly double[,] factor = new double[Size, Size];
    private readonly double[] newton = new double[Size], nudged = new double[study.Space.Count];
    private readonly double[] slopes = new double[Ages * Size], heights = new double[Ages];
    private readonly CurveShape[] neighbours = new CurveShape[Size];
    private int[] places = [];
    private CurveShape shape;

    /// <summary>The log density at the centre, up to a constant.</summary>
    public double LogHeight { get; private set; }

    /// <summary>Works out the approximation around these values of the parameters.</summary>
    public void Fit(double[] values, int role, List<(HomeHistory Home, Subject Subject, Bout Bout)> bouts)
    {
        Begin(values, role);
        foreach ((_, Subject subject, Bout bout) in bouts)
        {
            if (subject.Role == role && bout.Course.Positives > 0)
            {
                AddEpisode(subject, bout, values[space.Noise] * values[space.Noise], values[space.Spread] * values[space.Spread]);
            }
        }

        Finish();
    }

    /// <summary>Starts an approximation around these values with the prior alone.</summary>
    public void Begin(double[] values, int role)
    {
        places = space.Curves[role];
        Array.Clear(factor);
        Array.Fill(heights, double.NaN);
        Array.Fill(slopes, double.NaN);
        for (int i = 0; i < Size; i++)
        {
            int place = places[i];
            values.CopyTo(nudged);
            space.Nudge(nudged, place, Difference);
            neighbours[i] = Physiology.ShapeOf(study, nudged, role);
            factor[i, i] = space.IsFree(place) ? 1 / (space.Widths[place] * space.Widths[place]) : 1;
            newton[i] = space.IsFree(place)
                ? factor[i, i] * (space.Free(place, space.Medians[place]) - space.Free(place, values[place]))
                : 0;
        }

        shape = Physiology.ShapeOf(study, values, role);
    }

    /// <summary>The curve at an age, where the approximation was begun.</summary>
    public double Height(int age) => double.IsNaN(heights[age]) ? heights[age] = shape.At(age) : heights[age];

    /// <summary>Adds a value that was measured at an age, with its precision.</summary>
    public void AddValue(int age, double value, double precision)
    {
        if (precision > 1e-6)
        {
            AddTerm(Slope(age), value - Height(age), precision);
        }
    }

    public void Finish()
    {
        Factorise();
        LogHeight = 0;
        for (int i = 0; i < Size; i++)
        {
            for (int j = 0; j < i; j++)
            {
                newton[i] -= factor[i, j] * newton[j];
            }

            newton[i] /= factor[i, i];
            LogHeight += Math.Log(factor[i, i]);
        }
    }

    /// <summary>
    /// Goes a share of the way to the approximation's centre, with as much noise as would leave it unchanged, or with none.
    /// </summary>
    public void Draw(double[] values, double share, RandomStream? random)
    {
        Span<double> step = stackalloc double[Size];
        for (int i = Size - 1; i >= 0; i--)
        {
            step[i] = (share * newton[i]) + (Math.Sqrt(share * (2 - share)) * (random?.NextNormal() ?? 0));
            for (int j = i + 1; j < Size; j++)
            {
                step[i] -= factor[j, i] * step[j];
            }

            step[i] /= factor[i, i];
            space.Nudge(values, places[i], step[i]);
        }
    }

    /// <summary>Writes the curve's parameters on the free scale.</summary>
    public Span<double> Locate(double[] values, Span<double> point)
    {
        for (int i = 0; i < Size; i++)
        {
            point[i] = space.IsFree(places[i]) ? space.Free(places[i], values[places[i]]) : 0;
        }

        return point;
    }

    /// <summary>The log density of a move by <see cref="Draw"/>, up to a constant.</summary>
    public double LogDensity(double[] from, double[] to, double share) =>
        LogDensityBetween(Locate(from, stackalloc double[Size]), Locate(to, stackalloc double[Size]), share);

    /// <summary>The same between two points on the free scale.</summary>
    public double LogDensityBetween(ReadOnlySpan<double> from, ReadOnlySpan<double> to, double share)
    {
        double log = LogHeight;
        for (int i = 0; i < Size; i++)
        {
            double score = -share * newton[i];
            for (int j = i; j < Size; j++)
            {
                score += factor[j, i] * (to[j] - from[j]);
            }

            log -= 0.5 * score * score / (share * (2 - share));
        }

        return log;
    }

    /// <summary>An episode's values share its level, so their covariance is the noise on the diagonal plus the spread everywhere.</summary>
    private void AddEpisode(Subject subject, Bout bout, double noise, double spread)
    {
        Span<double> summed = stackalloc double[Size];
        (int count, double residuals) = (0, 0);
        for (int test = bout.Course.FirstPositive; test <= bout.Course.LastPositive; test++)
        {
            int age = subject.Person.Days[test] - bout.Start;
            if (!subject.Person.Positive[test] || double.IsNaN(subject.Person.Values![test]) || age >= Ages)
            {
                continue;
            }

            ReadOnlySpan<double> slope = Slope(age);
            double residual = subject.Person.Values[test] - Height(age);
            (count, residuals) = (count + 1, residuals + residual);
            AddTerm(slope, residual, 1 / noise);
            for (int i = 0; i < Size; i++)
            {
                summed[i] += slope[i];
            }
        }

        AddTerm(summed, residuals, -spread / (noise * (noise + (count * spread))));
    }

    private ReadOnlySpan<double> Slope(int age)
    {
        Span<double> slope = slopes.AsSpan(age * Size, Size);
        for (int i = 0; i < Size && double.IsNaN(slope[i]); i++)
        {
            slope[i] = (neighbours[i].At(age) - Height(age)) / Difference;
        }

        return slope;
    }

    private void AddTerm(ReadOnlySpan<double> slope, double residual, double weight)
    {
        for (int i = 0; i < Size; i++)
        {
            newton[i] += weight * slope[i] * residual;
            for (int j = 0; j <= i; j++)
            {
                factor[i, j] += weight * slope[i] * slope[j];
            }
        }
    }

    /// <summary>Cholesky's factor, in place.</summary>
    private void Factorise()
    {
        for (int i = 0; i < Size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double sum = factor[i, j];
                for (int k = 0; k < j; k++)
                {
                    sum -= factor[i, k] * factor[j, k];
                }

                factor[i, j] = i == j ? Math.Sqrt(sum) : sum / factor[j, j];
            }
        }
    }
}
