using Inference.Graph;
using Inference.Sampling.Gibbs;
using static Inference.Fn;

namespace Inference.Planning;

/// <summary>Plans the further steps that take an unknown across a barrier which its own step cannot pass.</summary>
internal sealed class Crossings(StateFunctions functions, Plan plan)
{
    // Up to so many values are tried one by one.
    private const int FewValues = 256;

    private readonly ModelDefinition _model = functions.Definition;

    public void AddFor(Unknown unknown)
    {
        if (!unknown.IsDiscrete)
        {
            if (IsAngle(unknown))
            {
                Func<double[], IConditional> angle = Conditional(_model, [plan.LogDensity], unknown);
                plan.CollapsedSteps.Add(Extra("across the seam", unknown, state => new SeamStep(angle(state))));
            }

            return;
        }

        WholeRange range = ModelDefinition.RangeOf(unknown);
        if (plan.CollapsedSteps.Exists(step => step.Name == "slice" && step.Unknowns[0] == unknown))
        {
            AddLeaps(unknown, range);
        }

        if (FollowersOf(unknown) is { Length: > 0 } followers && Array.TrueForAll(followers, CanBeHeld))
        {
            AddHeldValues(unknown, range, followers);
        }
    }

    private static PlannedStep Extra(string name, Unknown unknown, Func<double[], IStep> create) =>
        new(name, [unknown], create) { IsExtra = true };

    private static IEnumerable<Node> TermsOf(ModelDefinition model) => model.Terms.Select(term => term.Value);

    private static bool CanBeHeld(Unknown follower) =>
        follower.Constraint is BoundsConstraint || (follower.Constraint is AffineConstraint && follower.Prior.Event.Rank == 0);

    /// <summary>The inverse of a constraint that acts element by element.</summary>
    private static Expr FreeNumbers(Constraint constraint, Expr value)
    {
        if (constraint is not BoundsConstraint bounds)
        {
            Expr origin = constraint.Constrain(0, value.Shape).Value;
            return (value - origin) / (constraint.Constrain(1, value.Shape).Value - origin);
        }

        Expr above = value - (bounds.Lower ?? double.NegativeInfinity), below = (bounds.Upper ?? double.PositiveInfinity) - value;
        Expr hasLower = above < double.PositiveInfinity, hasUpper = below < double.PositiveInfinity;
        return Where(hasLower, Log(above) - Where(hasUpper, Log(below), 0), Where(hasUpper, Log(below), value));
    }

    private bool IsAngle(Unknown unknown)
    {
        if (unknown.Constraint is not BoundsConstraint { Lower: { } lower, Upper: { } upper })
        {
            return false;
        }

        return unknown.Prior.IsCircular || (TurnedDistribution.IsWholeTurn(new Support(lower, upper))
            && Traversal.Dependents(TermsOf(_model), [unknown.Input]).Any(node => node.Is(Functions.Sin) || node.Is(Functions.Cos)));
    }

    private Unknown[] FollowersOf(Unknown leader) => Array.FindAll(_model.Unknowns, unknown =>
        !unknown.IsDiscrete && unknown.Value.Node.Dependence.HasFlag(Dependence.Discrete)
        && TermSet.InputsOf([unknown.Value.Node], Dependence.Discrete).Contains(leader.Input));

    private void AddLeaps(Unknown unknown, WholeRange range)
    {
        Func<double[], IConditional> collapsed = Conditional(_model, [plan.LogDensity], unknown);
        plan.CollapsedSteps.Add(Extra("leaps", unknown, state => new LeapStep(collapsed(state), range)));
        if (unknown.Prior is not { MayHaveGaps: true, IsBuiltIn: true, CanDraw: true })
        {
            return;
        }

        // The prior may read unknowns that are summed out, so this step goes where those have just been drawn.
        var prior = new DrawPlan(unknown.Prior, unknown.Name, unknown.Value.Shape);
        Node logPrior = _model.Translate(unknown.Prior.LogDensityOfDraws(unknown.Value)).Node;
        var density = new StateFunction(_model, functions.Options, logPrior, unknown.Input);
        StateFunction inputs = functions.For(_model.Translate(prior.Inputs).Node);
        Func<double[], IConditional> full = Conditional(_model, TermsOf(_model), unknown);
        plan.FullSteps.Add(Extra("leaps from the prior", unknown, state =>
            new PriorLeapStep(full(state), range, prior, inputs.Bind(state), density.Bind(state))));
    }

    private void AddHeldValues(Unknown leader, WholeRange range, Unknown[] followers)
    {
        ModelDefinition held = _model.Rewrite(_model.Declarations.Select(each =>
            each is Unknown unknown && Array.Exists(followers, follower => follower.Input == unknown.Input)
                ? unknown with { Constraint = Constraint.None }
                : each));
        Func<double[], IConditional> conditional = Conditional(held, TermsOf(held), leader);
        StateFunction[] inverses = Array.ConvertAll(followers, follower =>
            new StateFunction(held, functions.Options, held.Translate(FreeNumbers(follower.Constraint, new(follower.Input))).Node));
        int start = _model.PlaceOf(leader.Input);
        plan.FullSteps.Add(Extra("with bounded values held", leader, state =>
        {
            double[] shadow = new double[state.Length];
            IStep update = range.Count <= FewValues
                ? new EnumerationStep(conditional(shadow), range)
                : new SliceStep(conditional(shadow), range);
            return new HeldValuesStep(state, shadow, update, start..(start + leader.Input.Length), [.. followers.Select((follower, k) =>
                new HeldValuesStep.Follower(follower.Offset, functions.For(follower.Value.Node).Bind(state), inverses[k].Bind(shadow)))]);
        }));
    }

    private Func<double[], IConditional> Conditional(ModelDefinition model, IEnumerable<Node> terms, Unknown unknown) =>
        GraphConditional.Of(model, functions.Options, unknown, new Blanket(terms, unknown.Input));
}
