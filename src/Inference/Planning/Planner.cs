using Inference.Graph;
using Inference.Sampling.Gibbs;
using static Inference.Graph.Functions;

namespace Inference.Planning;

/// <summary>Chooses a step for each unknown from the model's graph, the sampler asked for, and what the user has set.</summary>
internal sealed class Planner
{
    // Summing out may add this much to each gradient: a fixed amount, or a multiple of what the model costs as it is written.
    private const double FreeWork = 500_000, WorkMultiple = 24, FreeNodes = 3000, NodeMultiple = 8;
    private const int MostNestedSums = 1100;

    // Up to so many values, trying them all costs little more than slice sampling and mixes better.
    private const int FewValues = 64;
    private const double SmallTable = 50_000, LargestTable = 5e7, MostValues = 1e7;

    private readonly StateFunctions _functions;
    private readonly ModelDefinition _model;
    private readonly SamplerKind _sampler;
    private readonly Plan _plan;
    private readonly HashSet<Unknown> _own, _summedOut = [];
    private TermSet _terms;

    private Planner(StateFunctions functions, SamplerKind sampler)
    {
        (_functions, _model, _sampler) = (functions, functions.Definition, sampler);
        _plan = new Plan(_model, functions.Options);
        _own = [.. _functions.Choices.Own.SelectMany(step => step.Unknowns)];
        _terms = new TermSet(_model.Terms.Select(term => term.Value), Dependence.Discrete);
    }

    /// <param name="model">The model.</param>
    /// <param name="sampler">The sampler that was asked for.</param>
    /// <param name="given">A step that has been chosen already.</param>
    public static Plan Make(StateFunctions model, SamplerKind sampler, PlannedStep? given = null)
    {
        var planner = new Planner(model, sampler);
        planner.PlanOwnSteps();
        planner._own.UnionWith(given?.Unknowns ?? []);
        planner._plan.FullSteps.AddRange(given is null ? [] : [given]);
        planner.SumOut();
        planner.PlanDiscrete();
        planner.PlanContinuous();
        var crossings = new Crossings(model, planner._plan);
        foreach (Unknown unknown in planner._model.Unknowns.Where(unknown => unknown.Input.Length > 0 && !planner._own.Contains(unknown)))
        {
            crossings.AddFor(unknown);
        }

        return planner._plan;
    }

    /// <summary>The default plan with whatever has a closed form integrated out; the same one where there is nothing to gain.</summary>
    public static Plan Integrate(StateFunctions model, Plan plan)
    {
        if (model.Options.GradientBackEnd is not null || model.Choices.Own.Count > 0)
        {
            return plan;
        }

        if (model.Definition.DiscreteLength == 0)
        {
            return NormalEffects.Integrate(model, plan);
        }

        Unknown[] free = Array.FindAll(model.Definition.Unknowns, unknown => !model.Choices.Kinds.ContainsKey(unknown.Name));
        return SpikeAndSlab.Find(model, free) is { } step ? Make(model, SamplerKind.Auto, step) : plan;
    }

    private static ModelException Refusal(Unknown unknown, string what, string reason) =>
        new($"{unknown.Name} cannot {what}, because {reason}. Set another step for it, or leave the choice to the engine.");

    private StepKind Asked(Unknown unknown) => _functions.Choices.Kinds.GetValueOrDefault(unknown.Name);

    private Memory<double> Place(Unknown unknown, double[] state) => state.AsMemory(_model.PlaceOf(unknown.Input), unknown.Input.Length);

    private void PlanOwnSteps()
    {
        foreach (Unknown follower in _own.Count > 0 ? _model.Unknowns : [])
        {
            HashSet<Node> read = [.. TermSet.InputsOf([follower.Value.Node], Dependence.Continuous | Dependence.Discrete)];
            if (_own.FirstOrDefault(own => own != follower && read.Contains(own.Input)) is { } leader)
            {
                throw new ModelException(
                    $"A step of your own cannot update {leader.Name}: "
                    + $"the bounds or the non-centred form of {follower.Name} depend on it, so "
                    + $"{follower.Name} would move with it. Give {follower.Name} a plain prior with fixed bounds, "
                    + $"or leave {leader.Name} to the engine.");
            }
        }

        _plan.FullSteps.AddRange(_functions.Choices.Own.Select(step =>
            new PlannedStep(step.Name, step.Unknowns, state => new UserStep(_functions, step, state))));
    }

    // One unknown after another: the sum over the first is a term like any other, in which the next can be summed out.
    private void SumOut()
    {
        Unknown[] candidates = Array.FindAll(_model.Unknowns, unknown =>
            unknown.IsDiscrete && unknown.Input.Length > 0 && !_own.Contains(unknown)
            && (Asked(unknown) == StepKind.SumOut || (Asked(unknown) == StepKind.Auto && _sampler != SamplerKind.Gibbs)));
        List<Node> nodes = Traversal.Order(candidates.Length > 0 ? _terms.All : []);
        (double work, double size) = (FreeWork + (WorkMultiple * Work.Of(nodes)), FreeNodes + (NodeMultiple * nodes.Count));

        // Drawing an unknown afterwards repeats the sums nested in its own, so a long chain of scalars is cut into stretches.
        int deepest = _model.KeptValues.Dependence.HasFlag(Dependence.Discrete) ? Math.Max(4, MostNestedSums / (candidates.Length + 1))
            : int.MaxValue;
        Dictionary<Node, int> depths = [];

        // Longer unknowns come first, since a scalar that they all share would tie their elements together.
        foreach (Unknown unknown in candidates.OrderByDescending(unknown => (Asked(unknown) == StepKind.SumOut, unknown.Input.Length)))
        {
            var blanket = new Blanket(_terms.Involving(unknown.Input), unknown.Input);
            WholeRange range = ModelDefinition.RangeOf(unknown);
            ValueTable? table = ValueTable.TryCreate(blanket, range, _functions.Options);
            if (table is null && Asked(unknown) == StepKind.SumOut)
            {
                throw Refusal(unknown, "be summed out", !range.IsFinite ? "it has no greatest or no least value"
                    : blanket.IsSeparable ? "it has too many values" : "a term of the density involves several of its elements");
            }

            int depth = depths.GetValueOrDefault(unknown.Input);
            if (table is null || (Asked(unknown) == StepKind.Auto
                && (table.Cost > Math.Min(work, LargestTable) || table.Size > size || depth >= deepest)))
            {
                continue;
            }

            (work, size) = (work - table.Cost + table.SingleCost, size - table.Size);
            (Node logTotals, Node weights) = table.Build();
            Node anyValues = Nodes.Constant(range.Lower, unknown.Input.Shape);
            _terms.Replace(unknown.Input, [.. blanket.Rest.Select(rest => blanket.At(rest, anyValues)), logTotals]);
            _plan.SummedOut.Insert(0, FromTable("summed out", unknown, range, weights));
            _summedOut.Add(unknown);
            foreach (Node next in TermSet.InputsOf([logTotals], Dependence.Discrete))
            {
                depths[next] = Math.Max(depths.GetValueOrDefault(next), depth + 1);
            }
        }

        _plan.LogDensity = Nodes.Total([.. _terms.All.Select(Nodes.Sum)]);
    }

    private void PlanDiscrete()
    {
        foreach (Unknown unknown in _model.Unknowns.Where(unknown =>
            unknown.IsDiscrete && unknown.Input.Length > 0 && !_summedOut.Contains(unknown)))
        {
            (Node[] terms, WholeRange range) = (_terms.Involving(unknown.Input), ModelDefinition.RangeOf(unknown));

            // Later terms weigh more, so that an unknown follows the data, and those that it depends on then follow it.
            var conflicts = new Lazy<Func<double[], IConditional>>(() => ConditionalOf(unknown, new Blanket(
                terms.SelectMany((term, rank) => SumSplitter.Split(term, unknown.Input)
                    .Select(piece => Where.Of(Less.Of(Abs.Of(piece), double.PositiveInfinity), 0, -1.0 - rank))),
                unknown.Input)));
            _plan.Repairs.Add((unknown, state => new StateRepair(conflicts.Value(state), range)));
            if (!_own.Contains(unknown))
            {
                var blanket = new Blanket(terms, unknown.Input);
                bool isTied =
                    !blanket.IsSeparable || TermSet.InputsOf(blanket.Pieces, Dependence.Discrete).Any(input => input != unknown.Input);
                _plan.CollapsedSteps.Add(DiscreteStep(unknown, blanket, range) with { MayGetStuck = isTied });
            }
        }
    }

    private PlannedStep DiscreteStep(Unknown unknown, Blanket blanket, WholeRange range)
    {
        StepKind asked = Asked(unknown);
        if (asked == StepKind.Enumeration && range.Count > MostValues)
        {
            throw Refusal(unknown, "be enumerated", range.IsFinite ? "it has too many values" : "it has no greatest or no least value");
        }

        // Classes have no order, so neighbouring values say nothing of each other, and a slice would cross between them slowly.
        bool mustList = asked == StepKind.Enumeration || range.Count <= FewValues
            || unknown.Prior.Family is nameof(Dist.Categorical) or nameof(Dist.CategoricalLogit);
        if (asked != StepKind.Slice && ValueTable.TryCreate(blanket, range, _functions.Options) is { Cost: <= LargestTable } table
            && table.Size <= Math.Max(FreeNodes, NodeMultiple * table.SingleSize)
            && (mustList || table.Cost <= Math.Max(SmallTable, FewValues * table.SingleCost)))
        {
            return FromTable("enumeration", unknown, range, table.Build().Weights);
        }

        Func<double[], IConditional> conditional = ConditionalOf(unknown, blanket);
        return asked != StepKind.Slice && mustList
            ? new("enumeration", [unknown], state => new EnumerationStep(conditional(state), range))
            : new("slice", [unknown], state => new SliceStep(conditional(state), range));
    }

    private void PlanContinuous()
    {
        HashSet<Unknown> jumping = _sampler == SamplerKind.Auto ? new Jumps(_model).Find() : [];
        var conjugacy = new Lazy<Conjugacy>(() => new Conjugacy(_model));
        bool isIndexed = false;
        foreach (Unknown unknown in _model.Unknowns.Where(unknown => !unknown.IsDiscrete && !_own.Contains(unknown)))
        {
            StepKind asked = Asked(unknown);
            if (asked == StepKind.Gradient || (asked == StepKind.Auto && _sampler != SamplerKind.Gibbs && !jumping.Contains(unknown)))
            {
                _plan.Gradient.Add(unknown);
                continue;
            }

            string obstacle = "";
            if (asked != StepKind.Slice && conjugacy.Value.TryDerive(unknown, out obstacle) is { } update)
            {
                StateFunction sums = _functions.For(update.Parameters);
                _plan.FullSteps.Add(
                    new(update.Name, [unknown], state => new ConjugateStep(update, sums.Bind(state), Place(unknown, state))));
            }
            else if (asked == StepKind.Conjugate)
            {
                throw Refusal(unknown, "have a conjugate update", obstacle);
            }
            else if (unknown.Input.Length > 0)
            {
                (_terms, isIndexed) = (isIndexed ? _terms : new TermSet(_terms.All, Dependence.Continuous), true);
                Func<double[], IConditional> conditional =
                    ConditionalOf(unknown, new Blanket(_terms.Involving(unknown.Input), unknown.Input));
                _plan.CollapsedSteps.Add(new("slice", [unknown], state => new SliceStep(conditional(state))));
            }
        }
    }

    private PlannedStep FromTable(string name, Unknown unknown, WholeRange range, Node weights)
    {
        var table = new Lazy<StateFunction>(() => _functions.For(weights));
        return new(name, [unknown], state => new TableStep(table.Value.Bind(state), range, Place(unknown, state)));
    }

    private Func<double[], IConditional> ConditionalOf(Unknown unknown, Blanket blanket) =>
        GraphConditional.Of(_model, _functions.Options, unknown, blanket);
}
