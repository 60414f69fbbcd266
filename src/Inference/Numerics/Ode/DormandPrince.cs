using System.Numerics;
using System.Runtime.CompilerServices;
using Lanes = System.Numerics.Vector<double>;

namespace Inference.Numerics;

/// <summary>
/// The explicit Runge-Kutta pair of orders 5 and 4 of Dormand and Prince (1980), with the dense output and the test for stiffness
/// of Hairer, Nørsett and Wanner (1993).
/// </summary>
internal sealed unsafe class DormandPrince(OdeSystem system, OdeOptions options)
{
    // The method is stable while step × |eigenvalue| is under 3.3. Steps that stay near that edge are held back by stability alone.
    private const double StabilityEdge = 2.5;
    private const int StiffStepsToSwitch = 15;
    private const int StepsWorthSwitching = 200;
    private const int StepsBeforeWatching = 50;

    // The rates of stages 2 to 7, then the input of a stage, the new state and an interpolated one.
    private const int Input = 6, Next = 7, Between = 8;

    private readonly VectorRows _rows = new(9, system.Size);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public OdeStatus Advance(ref OdeRun run)
    {
        long watchFrom = options.Method == OdeMethod.Auto ? options.MaxSteps - StepsBeforeWatching : -1;
        int stiffSteps = 0;
        double mostGrowth = 10, error = 0;
        while (!run.IsDone)
        {
            if (run.StepsLeft-- <= 0)
            {
                return OdeStatus.TooManySteps;
            }

            if (run.HasStalled)
            {
                return double.IsFinite(error) ? OdeStatus.StepTooSmall : OdeStatus.NotFinite;
            }

            double reached = double.MinNative(run.Time + run.Step, run.End);
            double step = reached - run.Time;
            error = TryStep(run, step);
            if (!(error <= 1))
            {
                run.Step = step * (error < 1e4 ? StepFactor(error) : 0.15);
                mostGrowth = 1;
                continue;
            }

            for (; !run.IsDone && *run.NextTime <= reached; run.NextTime++, run.NextRow += system.Size)
            {
                Interpolate(run, step);
            }

            if (run.StepsLeft < watchFrom)
            {
                stiffSteps = LooksStiff(run, step) ? stiffSteps + 1 : Math.Max(stiffSteps - 1, 0);
            }

            Accept(run);
            run.Time = reached;
            run.Step = double.MinNative(step * double.MinNative(StepFactor(error), mostGrowth), options.MaxStepSize);
            mostGrowth = 10;
            if (stiffSteps >= StiffStepsToSwitch)
            {
                return OdeStatus.Stiff;
            }
        }

        return OdeStatus.Solved;
    }

    // 0.85 error^(-1/5). A double's bits are a piecewise linear logarithm, good to 6% here, and cost far less than Math.Pow.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double StepFactor(double error)
    {
        const long One = 0x3FF0000000000000;
        return 0.85 * BitConverter.Int64BitsToDouble(One - ((BitConverter.DoubleToInt64Bits(error) - One) / 5));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Add(Lanes sum, double weight, Lanes term) => Vector.MultiplyAddEstimate(new Lanes(weight), term, sum);

    /// <summary>Returns the largest error as a multiple of the one allowed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double TryStep(in OdeRun run, double h)
    {
        nint n = _rows.Stride / Lanes.Count;
        double t = run.Time;
        Lanes* y = (Lanes*)run.State, k1 = (Lanes*)run.Rate, k2 = (Lanes*)_rows[0];
        Lanes* k3 = k2 + n, k4 = k3 + n, k5 = k4 + n, k6 = k5 + n, k7 = k6 + n, input = k2 + (Input * n), next = k2 + (Next * n);
        var step = new Lanes(h);

        for (nint i = 0; i < n; i++)
        {
            input[i] = Add(y[i], h * (1.0 / 5), k1[i]);
        }

        system.Evaluate(t + (h * 0.2), (double*)input, (double*)k2);
        for (nint i = 0; i < n; i++)
        {
            input[i] = Add(Add(y[i], h * (3.0 / 40), k1[i]), h * (9.0 / 40), k2[i]);
        }

        system.Evaluate(t + (h * 0.3), (double*)input, (double*)k3);
        for (nint i = 0; i < n; i++)
        {
            Lanes earlier = Add(44.0 / 45 * k1[i], -56.0 / 15, k2[i]);
            input[i] = Add(Add(y[i], h, earlier), h * (32.0 / 9), k3[i]);
        }

        system.Evaluate(t + (h * 0.8), (double*)input, (double*)k4);
        for (nint i = 0; i < n; i++)
        {
            Lanes earlier = Add(Add(19372.0 / 6561 * k1[i], -25360.0 / 2187, k2[i]), 64448.0 / 6561, k3[i]);
            input[i] = Add(Add(y[i], h, earlier), h * (-212.0 / 729), k4[i]);
        }

        system.Evaluate(t + (h * (8.0 / 9)), (double*)input, (double*)k5);
        for (nint i = 0; i < n; i++)
        {
            Lanes earlier = Add(Add(Add(9017.0 / 3168 * k1[i], -355.0 / 33, k2[i]), 46732.0 / 5247, k3[i]), 49.0 / 176, k4[i]);
            input[i] = Add(Add(y[i], h, earlier), h * (-5103.0 / 18656), k5[i]);
        }

        system.Evaluate(t + h, (double*)input, (double*)k6);
        for (nint i = 0; i < n; i++)
        {
            Lanes earlier = Add(Add(Add(35.0 / 384 * k1[i], 500.0 / 1113, k3[i]), 125.0 / 192, k4[i]), -2187.0 / 6784, k5[i]);
            next[i] = Add(Add(y[i], h, earlier), h * (11.0 / 84), k6[i]);
        }

        system.Evaluate(t + h, (double*)next, (double*)k7);
        Lanes worst = Lanes.Zero, absolute = new(options.AbsoluteTolerance);
        for (nint i = 0; i < n; i++)
        {
            Lanes difference = Add(Add(71.0 / 57600 * k1[i], -71.0 / 16695, k3[i]), 71.0 / 1920, k4[i]);
            difference = Add(Add(Add(difference, -17253.0 / 339200, k5[i]), 22.0 / 525, k6[i]), -1.0 / 40, k7[i]);
            Lanes allowed = Add(absolute, options.RelativeTolerance, Vector.MaxNative(Vector.Abs(y[i]), Vector.Abs(next[i])));

            // A state that overflowed would allow any error; 0 × infinity makes it NaN instead.
            worst = Vector.Max(worst, Vector.Abs(difference) * Add(step / allowed, 0, next[i]));
        }

        // Among numbers that are not negative, the bits sort as the values do, and NaN of either sign sorts last.
        Vector<ulong> bits = Vector.AsVectorUInt64(worst);
        ulong largest = 0;
        for (int lane = 0; lane < Lanes.Count; lane++)
        {
            largest = Math.Max(largest, bits[lane]);
        }

        return BitConverter.UInt64BitsToDouble(largest);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Interpolate(in OdeRun run, double h)
    {
        nint n = _rows.Stride / Lanes.Count;
        Lanes* y = (Lanes*)run.State, k1 = (Lanes*)run.Rate, k2 = (Lanes*)_rows[0];
        Lanes* k3 = k2 + (1 * n), k4 = k3 + n, k5 = k4 + n, k6 = k5 + n, k7 = k6 + n, next = k2 + (Next * n), between = k2 + (Between * n);
        double s = (*run.NextTime - run.Time) / h;
        for (nint i = 0; i < n; i++)
        {
            // The cubic through both ends and their slopes, plus a quartic term that vanishes there.
            Lanes quartic = Add(-12715105075.0 / 11282082432 * k1[i], 87487479700.0 / 32700410799, k3[i]);
            quartic = Add(Add(quartic, -10690763975.0 / 1880347072, k4[i]), 701980252875.0 / 199316789632, k5[i]);
            quartic = Add(Add(quartic, -1453857185.0 / 822651844, k6[i]), 69997945.0 / 29380423, k7[i]);
            Lanes rise = next[i] - y[i];
            Lanes quadratic = Add(-rise, h, k1[i]);
            Lanes cubic = Add(rise - quadratic, -h, k7[i]);
            between[i] = Add(y[i], s, Add(rise, 1 - s, Add(quadratic, s, Add(cubic, (1 - s) * h, quartic))));
        }

        new ReadOnlySpan<double>(between, system.Size).CopyTo(new Span<double>(run.NextRow, system.Size));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Accept(in OdeRun run)
    {
        Lanes* next = (Lanes*)_rows[Next], rate = (Lanes*)_rows[5];
        for (int i = 0; i < _rows.Stride / Lanes.Count; i++)
        {
            ((Lanes*)run.State)[i] = next[i];
            ((Lanes*)run.Rate)[i] = rate[i];
        }
    }

    // The last two stages share a time, so |k7 - k6| / |y7 - y6| estimates the largest eigenvalue of the Jacobian.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool LooksStiff(in OdeRun run, double step)
    {
        if (run.Horizon - run.Time < step * Math.Min(StepsWorthSwitching, run.StepsLeft))
        {
            return false;
        }

        double* k6 = _rows[4], k7 = _rows[5], y6 = _rows[Input], y7 = _rows[Next];
        double rates = 0, states = 0;
        for (int i = 0; i < system.Size; i++)
        {
            rates += (k7[i] - k6[i]) * (k7[i] - k6[i]);
            states += (y7[i] - y6[i]) * (y7[i] - y6[i]);
        }

        // A tight tolerance keeps the steps of a stiff system short of the edge, so ask for less once half the steps are spent.
        double edge = run.StepsLeft < options.MaxSteps / 2 ? 0.1 : StabilityEdge;
        return step * step * rates > edge * edge * states;
    }
}
