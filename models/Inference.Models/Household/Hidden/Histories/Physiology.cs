using System.Numerics;
using MathNet.Numerics;

namespace Inference.Models.Household;

/// <summary>One value of the parameters, and what follows from it for any episode: its length, its viral values and its tests.</summary>
internal sealed class Physiology
{
    // Beyond so many standard deviations, a normal tail is 1 to the last digit.
    private const double Certain = 8.3;
    private const double HalfLogTwoPi = 0.9189385332046728;

    private readonly HiddenStudy study;
    private readonly ParameterSpace space;
    private readonly Response response;
    private readonly CurveShape[] shapes;
    private readonly double[][] curves;
    private readonly int[] tabulated;
    private (double First, double Second) responseValues;
    private ResponseCurve generation;
    private double logNoise;

    // For an episode with one measured value, as most have.
    private (double Shrink, double Narrowing, double LogScale, double Precision) single;

    public Physiology(HiddenStudy study)
    {
        (this.study, space, response, Period) = (study, study.Space, study.Parameters.Response, new(study.Shape));
        Values = new double[space.Count];
        (Susceptibility, Infectivity) = (new double[study.Targets.Count], new double[study.Sources.Count]);
        (shapes, tabulated) = (new CurveShape[study.Roles.Length], new int[study.Roles.Length]);
        curves = Array.ConvertAll(study.Roles, _ => Array.Empty<double>());
    }

    public double[] Values { get; }

    public InfectiousPeriod Period { get; }

    /// <summary>By class of target.</summary>
    public double[] Susceptibility { get; }

    /// <summary>By class of source.</summary>
    public double[] Infectivity { get; }

    public double Alpha { get; private set; }

    public double Beta1 { get; private set; }

    public double Beta2 { get; private set; }

    public double Sensitivity { get; private set; }

    public double Specificity { get; private set; }

    public double Noise { get; private set; }

    public double Spread { get; private set; }

    public double LogSensitivity { get; private set; }

    public double LogFalseAlarm { get; private set; }

    /// <summary>What the tests add to the log density apart from episodes and false positives.</summary>
    public double LogBaseline => (study.Negatives * Math.Log(Specificity)) - (study.FirstPositives * LogSensitivity);

    /// <summary>The length of a buffer that holds ages 0 to this one in whole vectors.</summary>
    public static int Padded(int age) => (age + 8) & ~7;

    public void Set(ReadOnlySpan<double> values)
    {
        values.CopyTo(Values);
        (Alpha, Beta1, Beta2, Period.Mean) = (values[space.Alpha], values[space.Beta1], values[space.Beta2], values[space.Mean]);
        (Sensitivity, Specificity) = (values[space.Sensitivity], values[space.Specificity]);
        (LogSensitivity, LogFalseAlarm) = (Math.Log(Sensitivity), Math.Log(1 - Specificity));
        (Noise, Spread) = study.HasValues ? (values[space.Noise], values[space.Spread]) : (1, 0);
        double variance = (Noise * Noise) + (Spread * Spread);
        logNoise = Math.Log(Noise);
        single = (Spread * Spread / variance, Noise / Math.Sqrt(variance), HalfLogTwoPi + (0.5 * Math.Log(variance)), 1 / variance);
        study.Targets.Multiply(values[space.Phi], values[space.BetaSusc], Susceptibility);
        study.Sources.Multiply(values[space.Kappa], values[space.BetaInf], Infectivity);
        if (response != Response.Constant && responseValues != (values[space.ResponseFirst], values[space.ResponseSecond]))
        {
            responseValues = (values[space.ResponseFirst], values[space.ResponseSecond]);
            generation = new(response, responseValues.First, responseValues.Second);
        }

        for (int role = 0; role < space.Curves.Length; role++)
        {
            CurveShape shape = ShapeOf(study, values, role);
            (tabulated[role], shapes[role]) = (shape == shapes[role] ? tabulated[role] : 0, shape);
        }
    }

    public static CurveShape ShapeOf(HiddenStudy study, ReadOnlySpan<double> values, int role)
    {
        int[] places = study.Space.Curves[role];
        return new(study.IsCt, values[places[0]], values[places[1]], values[places[2]], values[places[3]]);
    }

    /// <summary>A role's curve by age, up to at least this one, in whole vectors.</summary>
    public double[] Curve(int role, int age)
    {
        if (age >= tabulated[role])
        {
            int length = Padded(age);
            if (curves[role].Length < length)
            {
                Array.Resize(ref curves[role], 2 * length);
            }

            for (int u = tabulated[role]; u < length; u++)
            {
                curves[role][u] = study.GivenCurves?[role].ElementAtOrDefault(u) ?? shapes[role].At(u);
            }

            tabulated[role] = length;
        }

        return curves[role];
    }

    /// <summary>Writes f at ages 0 to <paramref name="oldest"/> into a padded buffer, for an episode at this level.</summary>
    public void FillResponse(int role, double level, int oldest, double[] f)
    {
        if (response is Response.Constant or Response.Generation)
        {
            for (int age = 1; age <= oldest; age++)
            {
                f[age] = response == Response.Constant ? 1 : generation.At(age);
            }

            return;
        }

        double[] curve = Curve(role, oldest);
        Vector<double> midpoint = new(responseValues.First), slope = new(responseValues.Second), most = new(300);
        for (int age = 0; age <= oldest; age += Vector<double>.Count)
        {
            Vector<double> value = new Vector<double>(curve, age) + new Vector<double>(level);
            if (response == Response.Ct)
            {
                (Vector<double>.One
                    / (Vector<double>.One + Vector.Exp(Vector.ClampNative((value - midpoint) / slope, -most, most)))).CopyTo(f, age);
                continue;
            }

            Vector<long> sheds = Vector.GreaterThan(value, Vector<double>.Zero);
            Vector<double> power = slope * Vector.Log(Vector.ConditionalSelect(sheds, value / midpoint, Vector<double>.One));
            Vector.ConditionalSelect(sheds, Vector.Exp(Vector.ClampNative(power, -most, most)), Vector<double>.Zero).CopyTo(f, age);
        }
    }

    /// <summary>
    /// The log likelihood of the positive tests among those from one position up to another, with the episode's level b summed out.
    /// Given their values b is normal, and <paramref name="score"/> says where in that distribution it lies. Holding the score still
    /// lets b follow the curve, the noise and the day of infection, which a b that was held still would pin down.
    /// </summary>
    public double PositiveTests(Subject subject, int start, int from, int to, double score, out double level)
    {
        Participant person = subject.Person;
        (int positives, int measured, double sum, double squares) = (0, 0, 0, 0);
        for (int test = from; test < to; test++)
        {
            if (person.Positive[test])
            {
                positives++;
                if (person.Values?[test] is double value and not double.NaN)
                {
                    double residual = value - ValueOn(subject, start, test);
                    (measured, sum, squares) = (measured + 1, sum + residual, squares + (residual * residual));
                }
            }
        }

        double log = positives * LogSensitivity;
        level = Spread * score;
        if (measured == 1)
        {
            level = (single.Shrink * sum) + (single.Narrowing * level);
            log -= single.LogScale + (0.5 * single.Precision * squares);
        }
        else if (measured > 1)
        {
            double noise = Noise * Noise, widening = 1 + (measured * Spread * Spread / noise), shrink =
                Spread * Spread / (noise * widening);
            level = (shrink * sum) + (level / Math.Sqrt(widening));
            log -= (measured * (logNoise + HalfLogTwoPi)) + (0.5 * (Math.Log(widening) + ((squares - (shrink * sum * sum)) / noise)));
        }

        for (int test = from; study.HasValues && measured < positives && test < to; test++)
        {
            bool isBlank = person.Positive[test] && double.IsNaN(person.Values![test]);
            log += isBlank ? Math.Log(Math.Max(Below(study.Past(ValueOn(subject, start, test) + level) / Noise), Duration.LeastChance)) : 0;
        }

        return log;
    }

    /// <summary>The chance that a test within an episode is negative, over the chance that one outside is.</summary>
    public double Missed(Subject subject, int start, int test, double level)
    {
        // A tail that far out is lost beside the chance that the test fails anyway.
        double score = study.HasValues ? study.Past(ValueOn(subject, start, test) + level) / Noise : double.PositiveInfinity;
        double faint = score > Certain && (Sensitivity < 0.999 || !study.HasValues) ? 0 : Below(-score);
        return Math.Max(1 - Sensitivity + (Sensitivity * faint), 1e-30) / Specificity;
    }

    private static double Below(double score) => score > Certain ? 1 : 0.5 * SpecialFunctions.Erfc(-score * Constants.Sqrt1Over2);

    private double ValueOn(Subject subject, int start, int test)
    {
        int age = subject.Person.Days[test] - start;
        return Curve(subject.Role, age)[age];
    }
}
