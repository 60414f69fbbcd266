using Inference.Compiler;
using Inference.Graph;
using Inference.Planning;
using Inference.Results;

namespace Inference;

/// <summary>
/// Finds a flat prior that leaves no posterior: one along whose unknown the density never falls off. Chains may not go there for
/// thousands of draws, or may all go there and agree, so the density is asked directly, as far out as it can be computed.
/// </summary>
internal sealed class ImproperTails
{
    private const int MostElements = 64, NearestPower = 6, FarthestPower = 100;
    private const double EmitFrom = 2000;

    private readonly ModelDefinition _model;
    private readonly Evaluator _density;

    private ImproperTails(CompiledModel compiled, Plan plan, double[] state)
    {
        // As a group's sd shrinks, its members must shrink with it for the density to stay level. The non-centred form does that.
        ModelDefinition written = compiled.Definition;
        Unknown[] members =
            [.. written.Declarations.OfType<Unknown>().Where(unknown => unknown.Prior is IAffineFamily && !unknown.Prior.IsFixed)];
        _model = members.Length == 0 ? written : written.Rewrite(written.Declarations.Select(each =>
            each is Unknown unknown && members.Contains(unknown)
                ? unknown with { Constraint = ((IAffineFamily)unknown.Prior).Standardising }
                : each));
        _density = (members.Length == 0 && plan.Dimension == written.ContinuousLength ? plan.Density : Compile()).CreateEvaluator();
        state.AsSpan(0, written.ContinuousLength).CopyTo(_density.Continuous);
        state.AsSpan(written.ContinuousLength).CopyTo(_density.Discrete);
        foreach (int place in members.SelectMany(member => Enumerable.Range(member.Offset, member.Input.Length)))
        {
            _density.Continuous[place] = Math.Sin(place + 1);
        }

        _density.Refresh();

        Executable Compile() => Pipeline.Compile(
            _model.GraphOf(_model.LogDensity),
            compiled.Options with { Interpret = compiled.Options.Interpret || Work.Of(Traversal.Order([_model.LogDensity])) < EmitFrom });
    }

    /// <param name="compiled">The model.</param>
    /// <param name="plan">The plan that it was sampled by.</param>
    /// <param name="state">A place in the posterior: the continuous inputs and then the discrete ones.</param>
    public static Finding[] Find(CompiledModel compiled, Plan plan, double[] state)
    {
        Unknown[] flat = Array.FindAll(compiled.Definition.Unknowns, unknown => !unknown.IsDiscrete && !unknown.Prior.CanDraw);
        if (flat.Length == 0)
        {
            return [];
        }

        var tails = new ImproperTails(compiled, plan, state);
        string[] names = [.. flat.SelectMany(tails.LevelElements)];
        return names.Length == 0 ? [] :
        [
            Found.Model(
                "improper-posterior",
                $"There is no posterior: however extreme {PosteriorChecks.Names(names)} becomes, the data do not rule it out, "
                + "and neither does its prior. The draws depend on how long the chains ran.",
                "Give it a proper prior.").About(names).Grave(),
        ];
    }

    private IEnumerable<string> LevelElements(Unknown unknown)
    {
        int length = unknown.Input.Length, count = Math.Min(length, MostElements);
        return Enumerable.Range(0, count).Select(k => (int)((long)k * length / count))
            .Where(i => IsLevel(unknown.Offset + i, 1) || IsLevel(unknown.Offset + i, -1))
            .Select(i => length == unknown.Value.Length ? unknown.ElementName(i) : unknown.Name).Distinct();
    }

    private bool IsLevel(int place, int sign)
    {
        // The farthest power of 2 at which the density is finite.
        (int finite, int beyond) = double.IsFinite(At(FarthestPower)) ? (FarthestPower, FarthestPower + 1) : (NearestPower, FarthestPower);
        while (beyond - finite > 1)
        {
            int middle = Math.Min((finite + beyond) / 2, finite + 4);
            (finite, beyond) = double.IsFinite(At(middle)) ? (middle, beyond) : (finite, middle);
        }

        // A density that falls no faster than 1 / x has no integral either. Where it ends, it must be by overflow and not at a wall.
        double fall = At(finite - 1) - At(finite);
        return double.IsFinite(fall) && (finite == FarthestPower ? fall < Math.Log(2) + 1e-3 : fall < 1e-3 && Overflows(beyond));

        double At(int power)
        {
            double held = _density.Continuous[place];
            _density.Continuous[place] = Math.ScaleB(sign, power);
            _density.Run();
            _density.Continuous[place] = held;
            return _density.Output[^1];
        }

        bool Overflows(int power)
        {
            double[] position = [.. _density.Continuous];
            position[place] = Math.ScaleB(sign, power);
            Node input = _model.Unknowns.Last(unknown => !unknown.IsDiscrete && unknown.Offset <= place).Input;
            Node[] exponents =
                [.. Traversal.Dependents([_model.LogDensity], [input]).Where(node => node.Is(Functions.Exp)).Select(node => node[0])];
            return Array.Exists(Interpreter.Evaluate(Nodes.Concat(exponents), position, _density.Discrete), value => Math.Abs(value) > 300);
        }
    }
}
