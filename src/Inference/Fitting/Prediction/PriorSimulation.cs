using Inference.Graph;
using Inference.Numerics;
using Inference.Results;

namespace Inference;

/// <summary>Independent draws from a model's prior: each unknown in turn, given those declared before it.</summary>
internal sealed class PriorSimulation
{
    /// <summary>How often a draw starts again, where priors that are not normalised weigh against it.</summary>
    private const int Attempts = 100_000;

    private readonly Dictionary<Node, string> _known = [];
    private readonly Dictionary<string, double[]> _values = [];
    private readonly List<Action> _steps = [];
    private readonly RandomStream _random;
    private readonly ValueFunction _logWeight;
    private readonly int _draws, _priorSteps;

    public PriorSimulation(ModelDefinition model, int draws, long seed, bool predictive)
    {
        (_draws, _random) = (draws, new RandomStream(seed, 0, "prior"));
        List<Node> weights = [];
        foreach (Unknown unknown in model.Unknowns)
        {
            AddDraw(unknown.Name, unknown.Prior, unknown.Value.Shape);
            weights.Add(Nodes.Sum(Nodes.Broadcast((unknown.Prior.LogWeight ?? 0).Node, unknown.Value.Shape)));
            _known[unknown.Value.Node] = unknown.Name;
        }

        (_logWeight, _priorSteps) = (new("The prior", Nodes.Total([.. weights]), _known, draws), _steps.Count);
        foreach (KeptValue tracked in model.Kept.Where(kept => kept.Unknown is null))
        {
            var function = new ValueFunction(tracked.Name, tracked.Value.Node, _known, draws);
            double[] values = _values[tracked.Name] = new double[tracked.Value.Length];
            _steps.Add(() => function.Evaluate(ValuesOf).CopyTo(values));
        }

        Variables = [.. model.DescribeVariables()];
        foreach (Observation observation in predictive ? model.Observations : [])
        {
            AddDraw($"{observation.Name}_rep", observation.Distribution, observation.Values.Shape);
            Variables.Add(Predictions.Describe($"{observation.Name}_rep", observation.Values.Shape, VariableKind.Predictive));
        }
    }

    public List<PosteriorVariable> Variables { get; }

    public static Posterior Sample(ModelDefinition definition, int draws, long? seed, bool predictive)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(draws);
        long chosen = seed ?? Random.Shared.Next();
        var simulation = new PriorSimulation(definition, draws, chosen, predictive);
        var chain =
            new PosteriorChain { Length = draws, Columns = Array.ConvertAll(simulation.Run(), ReadOnlyMemory<double> (all) => all) };
        var prior = new Posterior(simulation.Variables, [chain])
        {
            Options = new SampleOptions { Chains = 1, Draws = draws, Warmup = 0, Seed = chosen },
            Source = definition,
            IsPrior = true,
            RunFindings = !definition.HasAddedTerms ? [] : [Found.Model(
                "ignored-terms",
                "These draws ignore the terms from AddLogDensity.",
                "If one is part of the prior, sample the model without its data instead.")],
        };
        return simulation.Variables.Where(variable => variable.Kind != VariableKind.Tracked)
            .Aggregate(prior, (result, variable) => Predictions.WarnOfFailedDraws(result, variable.Name));
    }

    /// <summary>The draws of each element of each variable.</summary>
    public double[][] Run()
    {
        Results.DrawTable.RequireRoom(Variables, _draws);
        double[][] columns = [.. Enumerable.Range(0, Variables.Sum(variable => variable.Length)).Select(_ => new double[_draws])];
        for (int draw = 0; draw < _draws; draw++)
        {
            DrawUnknowns();
            _steps[_priorSteps..].ForEach(step => step());
            int column = 0;
            foreach (double value in Variables.SelectMany(variable => _values[variable.Name]))
            {
                columns[column++][draw] = value;
            }
        }

        return columns;
    }

    /// <summary>A variable's values in the latest draw.</summary>
    public double[] ValuesOf(string name) => _values[name];

    /// <summary>A scalar expression's value in the latest draw.</summary>
    public double Evaluate(string name, Node scalar) => new ValueFunction(name, scalar, _known, runs: 1).Evaluate(ValuesOf)[0];

    private void AddDraw(string name, Distribution distribution, Shape shape)
    {
        var plan = new DrawPlan(distribution, name, shape);
        var inputs = new ValueFunction(name, plan.Inputs.Node, _known, _draws);
        double[] values = new double[shape.Length];
        if (!_values.TryAdd(name, values))
        {
            throw new ModelException($"The name {name} is needed for simulated data. Give that variable another.");
        }

        _steps.Add(() => plan.Fill(_random, inputs.Evaluate(ValuesOf), values));
    }

    private void DrawUnknowns()
    {
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            _steps[.._priorSteps].ForEach(step => step());
            if (_logWeight.Evaluate(ValuesOf)[0] >= -_random.NextExponential())
            {
                return;
            }
        }

        throw new ModelException(
            "The bounds of the priors are almost never met by their draws. Sample the model without its data instead.");
    }
}
