using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Inference.Models.Household;

/// <summary>
/// A mixture of normals over one role's curve, with a component for each good way of giving its measured values their days since
/// infection. A few precise values fit several quite different curves, between which no small step leads. The components depend on the
/// data alone, so every chain proposes from the same ones, before and after a resume.
/// </summary>
internal sealed class CurveModes
{
    private const int Ages = 16, Starts = 400, Rounds = 10, MostModes = 60, MostValues = 40;
    private const double Widening = 1.4;

    // The prior is a component too, so that a chain can leave a poor mode that is not listed.
    private const double PriorWeight = 0.1;

    // The standard deviations of a value, in tenfold changes, for which modes are sought. With more noise they run together.
    private static readonly double[] Ladder = [0.105, 0.16, 0.25];
    private static readonly ConditionalWeakTable<HiddenStudy, ConcurrentDictionary<(int, int), Lazy<CurveModes>>> Known = [];

    private readonly HiddenStudy study;
    private readonly int role;
    private readonly (double Value, int Lasts)[] measured;
    private readonly List<Mode> modes = [];
    private readonly Mode prior;

    // The last weights that any chain worked out. They are a function of the mean alone.
    private Weighing? weighed;

    private CurveModes(HiddenStudy study, int role, double sd)
    {
        (this.study, this.role) = (study, role);
        measured =
        [
            .. from subject in study.Subjects
               where subject.Role == role
               from run in subject.Runs()
               let test = subject.TestFrom(run.First)
               where subject.Person.Positive[test] && !double.IsNaN(subject.Person.Values![test])
               select (subject.Person.Values![test], run.Last - run.First),
        ];
        var wide = new CurveProposal(study);
        wide.Begin(study.Space.Medians, role);
        wide.Finish();
        prior = new(study.Space.Medians, wide) { LogVolume = 0, IsFindable = [], Fits = [] };
        var random = new RandomStream(0, role, "curve modes");
        var period = new InfectiousPeriod(study.Shape) { Mean = study.Space.Medians[study.Space.Mean] };
        List<Mode> found =
            [.. Enumerable.Range(0, measured.Length is > 0 and <= MostValues ? Starts : 0).Select(_ => Climb(sd, period, random))];
        foreach (Mode mode in found.Where(mode => double.IsFinite(LogWeight(mode, period)))
            .OrderByDescending(mode => LogWeight(mode, period)))
        {
            if (modes.Count < MostModes && modes.TrueForAll(other => other.LogDensity(mode.Point) < other.LogDensity(other.Point) - 1))
            {
                modes.Add(mode);
            }
        }
    }

    public int Count => modes.Count;

    /// <summary>Those for the present noise and spread; null if these are too large to part any.</summary>
    public static CurveModes? For(HiddenStudy study, int role, Physiology physiology)
    {
        double unit = HistoryParameters.Unit(study.Tests.Scale), sd = double.Hypot(physiology.Noise, physiology.Spread) / unit;
        int rung = Array.FindIndex(Ladder, step => sd < 1.25 * step);
        return rung < 0
            ? null
            : Known.GetOrCreateValue(study).GetOrAdd((role, rung), _ => new(() => new(study, role, unit * Ladder[rung]))).Value;
    }

    /// <summary>Replaces the role's curve in the values, and returns the log ratio of the reverse proposal to this one.</summary>
    public double Propose(double[] values, InfectiousPeriod period, RandomStream random)
    {
        if (weighed is not { } known || known.Mean != period.Mean)
        {
            weighed = known = new(period.Mean, Weigh(period));
        }

        double[] weights = known.Weights;
        double reverse = Density(values, weights);
        if (!(reverse > 0))
        {
            return 0;
        }

        Mode chosen = Component(random.NextIndex(weights));
        Array.ForEach(study.Space.Curves[role], place => values[place] = chosen.Centre[place]);
        chosen.Normal.Draw(values, 1, random);
        return Math.Log(reverse / Density(values, weights));
    }

    private double Density(double[] values, double[] weights)
    {
        Span<double> point = stackalloc double[CurveShape.Size];
        prior.Normal.Locate(values, point);
        double density = 0;
        for (int k = 0; k < weights.Length; k++)
        {
            density += weights[k] > 0 && Component(k).LogDensity(point) is > -700 and double log ? weights[k] * Math.Exp(log) : 0;
        }

        return density;
    }

    private Mode Component(int number) => number < modes.Count ? modes[number] : prior;

    private double[] Weigh(InfectiousPeriod period)
    {
        // The weights leave out transmission and the negative tests, so they are flattened.
        double[] logs = [.. modes.Select(mode => LogWeight(mode, period))];
        double largest = logs.Max();
        return [.. logs.Select(log => log > largest - 8 ? Math.Exp(0.7 * (log - largest)) : 0), PriorWeight];
    }

    /// <summary>Roughly a mode's log mass: its values' likelihood, given that their episodes were found at all.</summary>
    private double LogWeight(Mode mode, InfectiousPeriod period)
    {
        double log = mode.LogVolume, findable = 1e-9;
        for (int age = 0; age < Ages; age++)
        {
            findable += mode.IsFindable[age] ? period.AtLeast(age) : 0;
        }

        for (int i = 0; i < measured.Length; i++)
        {
            double sum = 0;
            foreach ((int age, double fit) in mode.Fits[i])
            {
                sum += fit * period.AtLeast(age + measured[i].Lasts);
            }

            log += Math.Log(sum / Math.Sqrt(findable));
        }

        return log;
    }

    /// <summary>Expectation-maximisation from a draw of the prior, with noise that shrinks to its own.</summary>
    private Mode Climb(double sd, InfectiousPeriod period, RandomStream random)
    {
        ParameterSpace space = study.Space;
        double[] centre = [.. space.Medians], heights = new double[Ages], fits = new double[measured.Length * Ages], shares =
            new double[Ages];
        Array.ForEach(space.Curves[role], place => space.Nudge(centre, place, 1.2 * space.Widths[place] * random.NextNormal()));
        var normal = new CurveProposal(study);
        for (int round = Rounds; round >= 0; round--)
        {
            double noise = sd * (1 + (0.4 * Math.Max(0, round - 5)));
            normal.Begin(centre, role);
            for (int age = 0; age < Ages; age++)
            {
                heights[age] = normal.Height(age);
            }

            for (int i = 0; i < measured.Length; i++)
            {
                double total = 1e-300;
                for (int age = 0; age < Ages; age++)
                {
                    double score = (measured[i].Value - heights[age]) / noise;
                    fits[(i * Ages) + age] = Math.Abs(score) > 12 ? 0 : Math.Exp(-0.5 * score * score);
                    total += shares[age] = fits[(i * Ages) + age] * period.AtLeast(age + measured[i].Lasts);
                }

                for (int age = 0; age < Ages; age++)
                {
                    normal.AddValue(age, measured[i].Value, shares[age] / (total * noise * noise * (round == 0 ? Widening : 1)));
                }
            }

            normal.Finish();
            if (round > 0)
            {
                normal.Draw(centre, 1, random: null);
            }
        }

        return new(centre, normal)
        {
            LogVolume = space.LogPriorRatio(centre, space.Medians) - normal.LogHeight,
            IsFindable = Array.ConvertAll(heights, height => study.Past(height) > 0),
            Fits = [.. fits.Chunk(Ages).Select(row => row.Index().Where(fit => fit.Item > 1e-12).ToArray())],
        };
    }

    private sealed record Weighing(double Mean, double[] Weights);

    private sealed record Mode(double[] Centre, CurveProposal Normal)
    {
        /// <summary>The log of its prior density times its width.</summary>
        public required double LogVolume { get; init; }

        public required bool[] IsFindable { get; init; }

        /// <summary>For each value, the ages that it may have and its likelihood at each.</summary>
        public required (int Age, double Fit)[][] Fits { get; init; }

        /// <summary>The centre on the free scale.</summary>
        public double[] Point { get; } = Normal.Locate(Centre, new double[CurveShape.Size]).ToArray();

        public double LogDensity(ReadOnlySpan<double> point) => Normal.LogDensityBetween(Point, point, 1);
    }
}
