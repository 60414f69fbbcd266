using Inference.Sampling;
using Inference.Storage;

namespace Inference.Running;

/// <summary>A posterior as the chain runner sees it: what a draw holds, and a workspace for each chain. Shared by all threads.</summary>
internal interface ITarget
{
    /// <summary>The length of the block that gradient steps move. It is 0 when sweeps update everything.</summary>
    int Dimension { get; }

    /// <summary>Whether a draw has the statistics of a trajectory.</summary>
    bool HasTrajectories => Dimension > 0;

    /// <summary>What <see cref="IChainTarget.Record"/> writes, in order.</summary>
    IReadOnlyList<PosteriorVariable> Variables { get; }

    /// <summary>What goes into the posterior's findings. Read after the chains have run.</summary>
    IReadOnlyList<Finding> Findings => [];

    /// <summary>The step that updates each unknown. A continuous parameter that is left out belongs to the gradient step.</summary>
    IReadOnlyDictionary<string, string> Steps => new Dictionary<string, string>();

    /// <summary>
    /// A rough count of the arithmetic operations in one gradient, or 0 if unknown. It tells warm-up how much a richer metric
    /// may cost. It must come from the model and never from a clock, since the draws depend on it.
    /// </summary>
    double GradientOperations => 0;

    /// <summary>The relative error of the log density, within which another release may give another value.</summary>
    double Accuracy => 1e-9;

    /// <summary>Whether short extra chains may be run. A user's own step may count on the chains that were asked for.</summary>
    bool AllowsScouts => true;

    /// <summary>Becomes <see cref="Posterior.Source"/>.</summary>
    object? Source => null;

    /// <summary>The target to run under these options, where the sampler asked for changes the plan. Called once, first.</summary>
    ITarget For(SampleOptions options) => this;

    /// <summary>The variable that a coordinate of the gradient step belongs to. By default they are in the same order.</summary>
    string NameOfCoordinate(int coordinate) => Variables[Variables.Count == Dimension ? coordinate : 0].Name;

    /// <summary>The options with any defaults of its own.</summary>
    SampleOptions WithDefaults(SampleOptions options) => options;

    /// <summary>What the model and its data are known by, the same in every process. Only checkpoints ask for it.</summary>
    ModelSignature Signature();

    /// <summary>For a target with sweeps: the same posterior as one smooth density, if it can be written so.</summary>
    IChainTarget? CreateSmooth() => null;

    /// <summary>What is wrong with the model itself, as seen from the place where a chain has ended.</summary>
    IEnumerable<Finding> Examine(IChainTarget chain, ReadOnlySpan<double> position) => [];

    /// <summary>Creates one chain's workspace. It is disposed of afterwards if it can be.</summary>
    /// <param name="spareThreads">How many threads besides its own the chain may use within a gradient.</param>
    IChainTarget CreateChain(int spareThreads);
}
