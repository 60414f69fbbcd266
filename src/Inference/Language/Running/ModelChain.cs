using System.Runtime.CompilerServices;
using Inference.Graph;
using Inference.Sampling;

namespace Inference;

/// <summary>One chain's workspace for a compiled model.</summary>
internal sealed class ModelChain(CompiledModel model, int spareThreads) : IChainTarget
{
    private readonly Evaluator _density = model.Density.CreateEvaluator(1 + spareThreads), _recorder = model.Recorder.CreateEvaluator();
    private readonly double[] _state = new double[model.Dimension + model.Definition.DiscreteLength];
    private (IGibbsStep Step, ChainState State)[]? _steps;

    public int Dimension => model.Dimension;

    public string? LastFailure => _density.Failure;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Evaluate(Evaluator density, ReadOnlySpan<double> position, Span<double> gradient)
    {
        density.Failure = null;
        position.CopyTo(density.Continuous);
        density.Run();
        ReadOnlySpan<double> output = density.Output;
        output[..^1].CopyTo(gradient);
        return output[^1];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient) => Evaluate(_density, position, gradient);

    public void ProposeStart(Span<double> position, int attempt, IReadOnlyDictionary<string, double[]>? initialValues, RandomStream random)
    {
        StartingPoint.Propose(model.Definition, position, _density.Discrete, attempt, initialValues, random);
        _density.Refresh();
    }

    public bool Sweep(Span<double> position, RandomStream random, bool isWarmup)
    {
        _steps ??= [.. model.Definition.OwnSteps.Select(step => (step.Create(), new ChainState(model, step, _state)))];
        if (_steps.Length == 0)
        {
            return false;
        }

        position.CopyTo(_state);
        _density.Discrete.CopyTo(_state.AsSpan(Dimension));
        foreach ((IGibbsStep step, ChainState state) in _steps)
        {
            state.Expire();
            step.Update(state, random);
        }

        RestoreState(_state.AsSpan(Dimension));
        return true;
    }

    public double[] SaveState() => [.. _density.Discrete];

    public void RestoreState(ReadOnlySpan<double> state)
    {
        state.CopyTo(_density.Discrete);
        _density.Refresh();
    }

    public string ExplainFailedStart(ReadOnlySpan<double> position) => FailedStart.Explain(model.Definition, position, _density.Discrete);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Record(ReadOnlySpan<double> position, Span<double> values, RandomStream random)
    {
        position.CopyTo(_recorder.Continuous);
        _density.Discrete.CopyTo(_recorder.Discrete);
        _recorder.Refresh();
        _recorder.Run();
        _recorder.Output.CopyTo(values);
    }
}
