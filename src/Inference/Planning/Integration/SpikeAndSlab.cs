using Inference.Compiler;
using Inference.Graph;

namespace Inference.Planning;

/// <summary>
/// Finds indicators that each switch one normal coefficient, in a density that is quadratic in those: by multiplying it, or by choosing its
/// prior. Other unknowns with a fixed normal or flat prior join the coefficients if the density stays quadratic, as an intercept's does.
/// </summary>
internal sealed class SpikeAndSlab
{
    // A sweep costs the square of the coefficients for each that is in use, and all are where the indicators only choose the priors.
    private const int MostMultiplied = 1000, MostChosen = 200, MostJoined = 50, Checks = 4;

    private readonly StateFunctions _functions;
    private readonly ModelDefinition _model;
    private readonly Unknown _indicators;
    private readonly List<Unknown> _block;
    private readonly bool _isMultiplied;

    private SpikeAndSlab(StateFunctions functions, Unknown indicators, Unknown coefficients)
    {
        (_functions, _model, _indicators, _block) = (functions, functions.Definition, indicators, [coefficients]);
        _isMultiplied = Array.Exists(Likelihood(_block), term => Depends(term, indicators));
    }

    /// <summary>A step for the first such pair among the unknowns that are left to the planner; null if there is none.</summary>
    public static PlannedStep? Find(StateFunctions functions, Unknown[] free)
    {
        foreach (Unknown indicators in free.Where(unknown => unknown is { IsDiscrete: true, Input.Length: > 1 and <= MostMultiplied }
            && ModelDefinition.RangeOf(unknown) is var range && range.Lower.All(end => end == 0) && range.Upper.All(end => end == 1)))
        {
            foreach (Unknown coefficients in free.Where(unknown =>
                unknown.Input.Length == indicators.Input.Length && NormalEffects.PriorOfInput(unknown) is not null))
            {
                if (new SpikeAndSlab(functions, indicators, coefficients) is var found && found.Holds())
                {
                    found.Join(free);
                    return found.Step();
                }
            }
        }

        return null;
    }

    private static bool Depends(Node graph, Unknown unknown) => Traversal.Dependents([graph], [unknown.Input]).Contains(graph);

    private static Node Replace(Node graph, IEnumerable<Unknown> unknowns, double value)
    {
        Dictionary<Node, Node> constants = unknowns.ToDictionary(
            unknown => unknown.Input, unknown => Nodes.Constant([.. Enumerable.Repeat(value, unknown.Input.Length)], unknown.Input.Shape));
        return Traversal.Substitute([graph], constants.GetValueOrDefault)[0];
    }

    /// <summary>The terms, other than their own priors, that read the indicators or these unknowns.</summary>
    private Node[] Likelihood(List<Unknown> block)
    {
        Unknown[] all = [_indicators, .. block];
        HashSet<Node> readers = Traversal.Dependents(_model.Terms.Select(term => term.Value), all.Select(unknown => unknown.Input));
        return [.. _model.Terms
            .Where(term => term.Kind is TermKind.Observation or TermKind.Added || !Array.Exists(all, unknown => unknown.Name == term.Name))
            .Select(term => term.Value).Where(readers.Contains)];
    }

    private bool Holds()
    {
        (Unknown coefficients, Node[] likelihood) = (_block[0], Likelihood(_block));
        (Node mean, Node sd) = NormalEffects.PriorOfInput(coefficients)!.Value;
        var reads = new Reads([mean, sd], _indicators.Input);
        int length = coefficients.Input.Length;
        bool isChosen = Depends(mean, _indicators) || Depends(sd, _indicators);

        // Where no term reads two coefficients, summing each indicator out is cheaper and mixes as well.
        return (_isMultiplied || (isChosen && length <= MostChosen)) && IsAligned(mean) && IsAligned(sd)
            && !Depends(_indicators.LogPrior.Node, coefficients) && Quadratic.IsIn(likelihood, coefficients.Input)
            && !new Blanket(likelihood, coefficients.Input).IsSeparable && (!_isMultiplied || OnlyMultiplies(likelihood));

        bool IsAligned(Node argument) => reads.Of(argument) is not { } labels
            || (labels.Length == length && labels.Index().All(label => label.Item == label.Index || label.Item == Reads.None));
    }

    /// <summary>
    /// Whether turning an indicator off is the same as a coefficient of 0, however that is written. A few states tell, and since the step
    /// checks each move against the true density, a model that deceives them still gets the right posterior.
    /// </summary>
    private bool OnlyMultiplies(Node[] likelihood)
    {
        Node total = Nodes.Total(Array.ConvertAll(likelihood, Nodes.Sum));
        var random = new RandomStream(0, purpose: "spike and slab");
        double[] discrete = new double[_model.DiscreteLength];
        foreach (Unknown unknown in _model.Unknowns.Where(unknown => unknown.IsDiscrete))
        {
            var range = ModelDefinition.RangeOf(unknown);
            range.Lower.Zip(range.Upper, (least, most) => Math.Min(Math.Max(1, least), most)).ToArray().CopyTo(discrete, unknown.Offset);
        }

        return Enumerable.Range(0, Checks).All(check =>
        {
            double[] position = [.. Enumerable.Range(0, _model.ContinuousLength).Select(_ => (2 * random.NextDouble()) - 1)];
            double[] zeroed = [.. position], switched = [.. discrete];
            for (int i = 0; i < _indicators.Input.Length; i++)
            {
                if (i % Checks == check || random.NextInt(Checks) < check)
                {
                    (zeroed[_block[0].Offset + i], switched[_indicators.Offset + i]) = (0, 0);
                }
            }

            double expected = Interpreter.Evaluate(total, zeroed, discrete)[0];
            return Math.Abs(Interpreter.Evaluate(total, position, switched)[0] - expected) <= 1e-12 * Math.Abs(expected);
        });
    }

    private void Join(Unknown[] free)
    {
        foreach (Unknown other in free.Where(unknown => !unknown.IsDiscrete && unknown != _block[0] && unknown.Input.Length > 0
            && unknown.Value.Node == unknown.Input && unknown.Prior is { IsFixed: true, Family: nameof(Dist.Normal) or nameof(Dist.Flat) }))
        {
            List<Unknown> wider = [.. _block, other];
            if (wider.Skip(1).Sum(unknown => unknown.Input.Length) <= MostJoined
                && !Depends(_indicators.LogPrior.Node, other) && !Depends(_block[0].LogPrior.Node, other)
                && Array.Exists(Likelihood(_block), term => Depends(term, other))
                && Quadratic.IsIn(Likelihood(wider), [.. wider.Select(unknown => unknown.Input)]))
            {
                _block.Add(other);
            }
        }
    }

    private PlannedStep Step()
    {
        Node[] inputs = [.. _block.Select(unknown => unknown.Input)];
        Node likelihood = Nodes.Total(Array.ConvertAll(Likelihood(_block), Nodes.Sum));
        Node slopes = Slopes(Replace(likelihood, [_indicators], 1), 1);
        Node direction = Nodes.Input(Dependence.Continuous, 0, slopes.Shape);
        var bend = new StateFunction(_model, _functions.Options, Replace(-Slopes(slopes, direction), _block, 0), direction);
        StateFunction inputsOfSweep = _functions.For(Nodes.Concat([Replace(slopes, _block, 0), PriorsAt(0), PriorsAt(1)]));
        StateFunction truth = _functions.For(likelihood);
        int[] places = [.. _block.SelectMany(unknown => Enumerable.Range(unknown.Offset, unknown.Input.Length))];
        var indicators = new Range(_model.PlaceOf(_indicators.Input), _model.PlaceOf(_indicators.Input) + _indicators.Input.Length);
        return new(Results.TailChecks.SpikeAndSlabStep, [_indicators, .. _block], state => new SpikeAndSlabStep(
            state, indicators, places, _isMultiplied, inputsOfSweep.Bind(state), new Curvature(bend, state), truth.Bind(state)));

        Node Slopes(Node output, Node seed) => Nodes.Concat(
            [.. ReverseMode.Pull([output], [seed], inputs).Zip(inputs, (slope, input) => Nodes.Broadcast(slope ?? 0, input.Shape))]);
    }

    /// <summary>With every indicator at a value: the block's prior means, their sds, and the indicators' own log probabilities.</summary>
    private Node PriorsAt(double value)
    {
        (Node Mean, Node Sd)[] priors = [.. _block.Select(unknown => NormalEffects.PriorOfInput(unknown) ?? (0, double.PositiveInfinity))];
        Node all = Nodes.Concat([
            .. priors.Zip(_block, (prior, unknown) => Nodes.Broadcast(prior.Mean, unknown.Input.Shape)),
            .. priors.Zip(_block, (prior, unknown) => Nodes.Broadcast(prior.Sd, unknown.Input.Shape)),
            Nodes.Broadcast(_indicators.LogPrior.Node, _indicators.Input.Shape)]);
        return Replace(all, [_indicators], value);
    }
}
