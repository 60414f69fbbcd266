using Inference.Stan.Syntax;
using Inference.Stan.Values;
using static Inference.Stan.Values.Arithmetic;
using static Inference.Stan.Values.Matrices;
using static Inference.Stan.Values.Scalars;

namespace Inference.Stan.Library.Functions;

/// <summary>
/// The functions that take a function of the program's: differential and algebraic equations, integrals and parallel sums.
/// </summary>
internal static class Solvers
{
    private const double UsualTolerance = 1e-8;
    private const string OldOde = "function, real[], real, real[], real[], data real[], data int[]";
    private const string Ode = "function, vector, real, real[]";
    private const string OldAlgebra = "function, vector, vector, data real[], data int[]";
    private const string Controls = "data real, data real, data int";

    private static readonly StanType Real = StanType.Real, Vector = StanType.Vector, Reals = Real.InArray(), Ints = StanType.Int.InArray();

    public static void AddTo(FunctionTable t)
    {
        AddOdes(t);
        Add(
            t,
            "algebra_solver algebra_solver_newton",
            $"{OldAlgebra} -> vector",
            _ => ([Vector, Vector, Reals, Ints], Vector),
            a => Root(a, a.Values[2..5]));
        Add(t, "algebra_solver algebra_solver_newton", $"{OldAlgebra}, data real, data real, data real -> vector",
            _ => ([Vector, Vector, Reals, Ints], Vector), a => Root(a, a.Values[2..5]));
        Add(
            t,
            "solve_newton solve_powell",
            "function, vector, ... -> vector",
            types => ([Vector, .. types[2..]], Vector),
            a => Root(a, a.Values[2..]));
        Add(t, "solve_newton_tol solve_powell_tol", $"function, vector, {Controls}, ... -> vector",
            types => ([Vector, .. types[5..]], Vector), a => Root(a, a.Values[5..]));
        foreach (string tolerance in new[] { "", ", data real" })
        {
            Add(t, "integrate_1d", $"function, real, real, real[], data real[], data int[]{tolerance} -> real",
                _ => ([Real, Real, Reals, Reals, Ints], Real), a => Integral(a, a.Values[3..6], a.Count > 6 ? a[6] : UsualTolerance));
        }

        Add(t, "integrate_1d_gauss_kronrod integrate_1d_double_exponential", "function, real, real, ... -> real",
            types => ([Real, Real, .. types[3..]], Real), a => Integral(a, a.Values[3..], UsualTolerance));
        Add(t, "integrate_1d_gauss_kronrod_tol integrate_1d_double_exponential_tol", $"function, real, real, {Controls}, ... -> real",
            types => ([Real, Real, .. types[6..]], Real), a => Integral(a, a.Values[6..], a[3]));
        Add(t, "reduce_sum reduce_sum_static", "function, array, int, ... -> real",
            types => ([types[1], StanType.Int, StanType.Int, .. types[3..]], Real), a =>
            {
                a.Require(a[2], Domain.Positive, "The grain size");
                return a[1].Count == 0 ? 0 : Call(a, [a[1], 1, a[1].Count, .. a.Values[3..]]);
            });
        Add(t, "map_rect", "function, vector, vector[], data real[][], data int[][] -> vector", _ =>
            ([Vector, Vector, Reals, Ints], Vector), a =>
            Join([.. Enumerable.Range(0, CommonShape(a[2], a[3], a[4])!.Count).Select(i => Call(a, [a[1], a[2][i], a[3][i], a[4][i]]))]));
        Add(
            t,
            "dae",
            "function, vector, vector, data real, data real[], ... -> vector[]",
            types => ([Real, Vector, Vector, .. types[5..]], Vector),
            null);
        Add(t, "dae_tol", $"function, vector, vector, data real, data real[], {Controls}, ... -> vector[]",
            types => ([Real, Vector, Vector, .. types[8..]], Vector), null);
    }

    private static void AddOdes(FunctionTable t)
    {
        const string Old = "integrate_ode_rk45 integrate_ode_adams integrate_ode_bdf", New = "ode_rk45 ode_ckrk ode_adams ode_bdf";
        Add(
            t,
            $"integrate_ode {Old}",
            $"{OldOde} -> real[][]",
            _ => ([Real, Reals, Reals, Reals, Ints], Reals),
            a => Solve(a, a.Values[4..7], []));
        Add(t, Old, $"{OldOde}, data real, data real, data real -> real[][]",
            _ => ([Real, Reals, Reals, Reals, Ints], Reals), a => Solve(a, a.Values[4..7], a.Values[7..]));
        Add(t, New, $"{Ode}, ... -> vector[]", types => ([Real, Vector, .. types[4..]], Vector), a => Solve(a, a.Values[4..], []));
        Add(t, string.Join(' ', New.Split(' ').Select(name => name + "_tol")), $"{Ode}, {Controls}, ... -> vector[]",
            types => ([Real, Vector, .. types[7..]], Vector), a => Solve(a, a.Values[7..], a.Values[4..7]));

        // Sensitivities go forward here, so only the forward tolerances count.
        Add(t, "ode_adjoint_tol_ctl",
            $"{Ode}, data real, data vector, data real, data vector, data real, data real, int, int, int, int, int, ... -> vector[]",
            types => ([Real, Vector, .. types[15..]], Vector), a => Solve(a, a.Values[15..], [a[4], -Max(-a[5]), a[10]]));
    }

    private static void Add(
        FunctionTable t, string names, string signature, Func<StanType[], (StanType[], StanType)> callback, Body? body) =>
        t.Add(names, new Overload(t.Group, new(signature), body) { Callback = callback });

    private static Value Call(Arguments a, Value[] arguments) => ((Func<Value[], Value>)a[0].Reference!)(arguments);

    private static Value Solve(Arguments a, Value[] passed, Value[] controls)
    {
        (Container initial, Value start, Value times) = (a[1].Items, a[2], a[3]);
        if (initial.Count == 0 || times.Count == 0)
        {
            throw Fault.Error($"{a.Name} needs at least one state and one time.");
        }

        a.Require(initial, Domain.Finite, "The initial state");
        a.Require(
            times - Join([start, times]).Gather(Form.Array, times.Count, 1, (i, _) => i), Domain.NonNegative, "The step between times");

        // Stan's multistep solvers have a default tolerance of 1e-10, and the others 1e-6. The engine picks its method by itself.
        double usual = a.Name.Contains("bdf", StringComparison.Ordinal) || a.Name.Contains("adams", StringComparison.Ordinal)
            ? 1e-10
            : 1e-6;
        var options = controls.Length == 0
            ? new OdeOptions { RelativeTolerance = usual, AbsoluteTolerance = usual }
            : new OdeOptions
            {
                RelativeTolerance = controls[0].Known,
                AbsoluteTolerance = controls[1].Known,
                MaxSteps = (int)Math.Min(controls[2].Known * times.Count, int.MaxValue),
            };
        Value rows = a.AreKnown
            ? SolveKnown((time, state) => Rates(time, initial.Like(state)).Numbers, initial, start, times, options)
            : From(
                Fn.SolveOde(
                    (time, state) => a.Host.Isolated(() => Rates(Value.Of(time), initial.Like(state))).Expr,
                    initial.Packed, times.Expr, start.Expr, options),
                isKnown: false);
        return Container.Of(Form.Array, RowsOf(rows, initial.Form));

        Value Rates(Value time, Value state) => OfSize(a, Call(a, [time, state, .. passed]));
    }

    private static Container SolveKnown(
        Func<double, double[], double[]> rates, Container initial, Value start, Value times, OdeOptions options)
    {
        double[,] rows = Inference.Ode.Solve(
            (time, state, rate) => rates(time, state.ToArray()).CopyTo(rate), initial.Numbers, times.Numbers, start.Number, options);
        return Build(times.Count, initial.Count, (i, j) => rows[i, j]);
    }

    private static Value OfSize(Arguments a, Value result) => result.Count == a[1].Count
        ? result
        : throw Fault.Error($"The function given to {a.Name} returns {result.Count} values, but it must return {a[1].Count}.");

    private static Value Root(Arguments a, Value[] passed) => a[1].Count == 0 ? a[1] : From(
        Fn.SolveEquations(y => a.Host.Isolated(() => OfSize(a, Call(a, [a[1].Items.Like(y), .. passed]))).Expr, a[1].Expr), a.AreKnown);

    // The second argument is the distance to the nearer end, negative for the lower one; Stan gives NaN where an end is infinite.
    private static Value Integral(Arguments a, Value[] passed, Value tolerance) => From(
        Fn.Integrate(
            at =>
            {
                Value x = Value.Of(at), distance = Where(x - a[1] < a[2] - x, a[1] - x, a[2] - x);
                return a.Host.Isolated(
                    () => Call(a, [x, Where(a[2] - a[1] < double.PositiveInfinity, distance, double.NaN), .. passed])).Expr;
            },
            a[1].Expr,
            a[2].Expr,
            Math.Clamp(tolerance.Known, 1e-13, UsualTolerance)),
        a.AreKnown);
}
