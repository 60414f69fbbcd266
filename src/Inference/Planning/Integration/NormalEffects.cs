using Inference.Compiler.Passes;
using Inference.Graph;
using Inference.Numerics;
using Inference.Sampling.Gibbs;
using static Inference.Graph.Functions;

namespace Inference.Planning;

/// <summary>Integrates out a vector of normal effects, each of which the rest of the density reads by itself and quadratically.</summary>
/// <remarks>
/// With an effect written as mean + sd z, let the other terms have slope g and curvature -h in z at 0. Then z is normal with precision
/// 1 + h about g / (1 + h), and the integral is the density at that peak over the root of the precision. No sd is ever divided by.
/// </remarks>
internal static class NormalEffects
{
    public const string StepName = "integrated out";

    // A gradient becomes a few times dearer. That pays where the effects are most of the dimensions and form a funnel with their sd.
    // Centred ones do so with few rows each, and non-centred ones with many too. A few non-centred ones are easy as they are.
    private const int FewestEffects = 4, FewestIfNotCentred = 20, MostRowsIfCentred = 12, MostRowsIfNot = 100;

    /// <summary>The plan with the longest such vector taken from its gradient step; the same one if there is none, or no gain.</summary>
    public static Plan Integrate(StateFunctions functions, Plan plan)
    {
        ModelDefinition model = functions.Definition;
        if (plan.AllSteps.Any() || plan.Gradient.MaxBy(unknown => unknown.Input.Length) is not { Input.Length: >= FewestEffects } effects
            || effects.Input.Length == plan.Dimension || 2 * effects.Input.Length < plan.Dimension
            || functions.Choices.Kinds.ContainsKey(effects.Name) || PriorOfInput(effects) is not var (mean, sd))
        {
            return plan;
        }

        Node input = effects.Input;
        HashSet<Node> readers = Traversal.Dependents(model.Terms.Select(term => term.Value), [input]);
        Node[] terms = [.. model.Terms.Where(term => term.Name != effects.Name || term.Kind is TermKind.Observation or TermKind.Added)
            .Select(term => term.Value)];
        Node[] likelihood = Array.FindAll(terms, readers.Contains);
        bool isCentred = sd.Dependence != Dependence.None;
        long mostRows = (isCentred ? MostRowsIfCentred : MostRowsIfNot) * (long)input.Length;
        bool isFunnel = isCentred || (input.Length >= FewestIfNotCentred && IsScaled(input, likelihood));
        if (likelihood.Length == 0 || !isFunnel || !Quadratic.IsIn(likelihood, input)
            || likelihood.SelectMany(term => SumSplitter.Split(term, input)).Max(piece => piece.Length) > mostRows)
        {
            return plan;
        }

        // Slopes are cheaper to take of sufficient statistics than of rows.
        Node total = Nodes.Total(Array.ConvertAll(likelihood, Nodes.Sum));
        var blanket = new Blanket([functions.Options.Emits ? Collapse(total, model) : total], input);
        if (!blanket.IsSeparable)
        {
            return plan;
        }

        // No term reads two effects, so the slope of the sum of the slopes is the diagonal of the Hessian, and that is all of it.
        Node others = Total(blanket);
        if (ReverseMode.Pull([others], [1], [input])[0] is not { } slope
            || ReverseMode.Pull([Nodes.Sum(slope)], [1], [input])[0] is not { } bend)
        {
            return plan;
        }

        Node precision = 1 - (Square.Of(sd) * At(bend, 0)), peak = sd * At(slope, mean) / precision;

        // The density is level in z at its peak, so how the peak moves adds nothing to the gradient.
        Node held = StopGradient.Of(peak), validity = Nodes.Broadcast(effects.Prior.Validity?.Node ?? 0, input.Shape);
        var integrated = new Plan(model, functions.Options)
        {
            LogDensity = Nodes.Total([
                .. terms.Except(likelihood).Select(Nodes.Sum),
                .. blanket.Rest.Select(rest => Nodes.Sum(At(rest, mean))),
                At(others, mean + (sd * held)),
                Nodes.Sum(validity - (0.5 * (Square.Of(held) + Log.Of(precision))))]),
        };
        StateFunction conditional = functions.For(Nodes.Concat([mean + (sd * peak), sd / Sqrt.Of(precision)]));
        integrated.Gradient.AddRange(plan.Gradient.Where(unknown => unknown != effects));
        integrated.SummedOut.Add(new(StepName, [effects], state =>
            new EffectsDraw(conditional.Bind(state), state.AsMemory(effects.Offset, input.Length))));
        return integrated;

        Node At(Node graph, Node value)
        {
            Node whole = Nodes.Broadcast(value, input.Shape);
            return Traversal.Substitute([graph], node => node == input ? whole : null)[0];
        }
    }

    /// <summary>The normal distribution of an unknown's free numbers, if that is its prior.</summary>
    public static (Node Mean, Node Sd)? PriorOfInput(Unknown unknown) => unknown.Prior switch
    {
        _ when unknown.IsDiscrete || unknown.Constraint != unknown.ValueConstraint => null,
        { Family: nameof(Dist.Normal), Arguments: [var mean, var sd] } when unknown.Value.Node == unknown.Input =>
            (mean.Value.Node, sd.Value.Node),
        NonCenteredDistribution { Family: $"{nameof(Dist.Normal)} (non-centred)" } => (0, 1),
        _ => null,
    };

    /// <summary>Whether the effects are multiplied by another unknown, as non-centred ones are.</summary>
    private static bool IsScaled(Node input, Node[] likelihood) => Traversal.Dependents(likelihood, [input]).Any(node =>
        node.Is(Multiply) && Array.TrueForAll(node.Arguments, factor => factor.Dependence != Dependence.None)
        && Array.Exists(node.Arguments, factor => factor == input || (factor.Operation is Gather && factor[0] == input)));

    private static Node Collapse(Node total, ModelDefinition model)
    {
        Node collapsed = new SufficientStatistics().Run(new SplitSums().Run(new DropRoots().Run(new CarryLogs().Run(total))));

        // The passes may read a stretch of the inputs through a node of their own, but a plan knows an unknown by its node alone.
        HashSet<Node> declared = [.. model.Unknowns.Select(unknown => unknown.Input)];
        return Traversal.Substitute([collapsed], node => node.Operation is not Input { Offset: var start } || declared.Contains(node)
            ? null
            : Nodes.Concat([.. from unknown in model.Unknowns
                               let first = Math.Max(start, unknown.Offset)
                               let count = Math.Min(start + node.Length, unknown.Offset + unknown.Input.Length) - first
                               where count > 0
                               select Nodes.Slice(unknown.Input, first - unknown.Offset, count)], node.Shape))[0];
    }

    // Whole pieces keep the form that the compiler collapses. The elements of one that read no effect are among the blanket's rest.
    private static Node Total(Blanket blanket) => Nodes.Total([.. blanket.Pieces.Select(piece =>
        Nodes.Sum(blanket.IsWhollyRead(piece) ? piece : blanket.ByElement([piece])))]);
}

/// <summary>Draws effects that were integrated out, given the rest.</summary>
/// <param name="conditional">Gives their means, and then their standard deviations.</param>
/// <param name="effects">Their place in the chain's state.</param>
internal sealed class EffectsDraw(StateFunction.Bound conditional, Memory<double> effects) : IStep
{
    /// <summary>The log density of the last draw, which turns the marginal density into the model's own.</summary>
    public double LogDensity { get; private set; }

    public void Update(RandomStream random, bool isWarmup)
    {
        ReadOnlySpan<double> normal = conditional.Evaluate();
        Span<double> values = effects.Span;
        double logDensity = -values.Length * Special.LogSqrtTwoPi;
        for (int i = 0; i < values.Length; i++)
        {
            double z = random.NextNormal(), sd = normal[values.Length + i];
            values[i] = normal[i] + (sd * z);
            logDensity -= (0.5 * z * z) + Math.Log(sd);
        }

        LogDensity = logDensity;
    }
}
