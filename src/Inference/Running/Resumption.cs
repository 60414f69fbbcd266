using Inference.Results;
using Inference.Sampling;
using Inference.Storage;

namespace Inference.Running;

/// <summary>
/// Decides whether a stored run is of the model at hand. Formulas may change from one release to the next, and densities may not. So
/// where the signatures differ, the model must give the log density and the values that the run stored, at the places where it was.
/// </summary>
internal sealed class Resumption
{
    private const int DrawsChecked = 8;

    private readonly ITarget _target;
    private readonly RunFolder _folder;
    private bool _isOfAnotherRelease, _hasDraws, _hasCheckedDensity, _hasCheckedValues;

    private Resumption(RunFolder folder, ITarget target) => (_folder, _target) = (folder, target);

    /// <summary>Starts a new run in the folder, or makes sure that the stored one is intact and is of this model.</summary>
    public static Resumption Open(RunFolder folder, ITarget target, SampleOptions options)
    {
        var resumption = new Resumption(folder, target);
        ModelSignature signature = target.Signature().With(target.Variables);
        folder.Prepare(options, target.Variables, target.Dimension, target.HasTrajectories, signature);
        if (folder.Stored is { } stored && !signature.IsSameModel(stored.Signature))
        {
            resumption.Check(stored.Signature, signature, options.Chains);
        }

        folder.Commit(options, signature);
        return resumption;
    }

    public IEnumerable<Finding> Findings(bool hasRedoneWarmup)
    {
        if (_isOfAnotherRelease || hasRedoneWarmup)
        {
            yield return Found.Sampling(
                "resumed-across-releases",
                "The run was begun by another release, or with other formulas for the same model. Every stored draw was kept"
                + (hasRedoneWarmup ? ", and an unfinished warm-up was redone" : "")
                + ". The draws are as valid as any, but this seed would give others in a fresh run.").AsNote();
        }

        if (_hasDraws && !_hasCheckedDensity)
        {
            yield return Found.Input(
                "resumed-unchecked",
                "The stored draws have this model's names and sizes, but hold too little to show that the data are the same.",
                "If the model or its data have changed since the run began, start a new one.");
        }
    }

    private void Check(ModelSignature? stored, ModelSignature signature, int chains)
    {
        // One build writes one model in one way, so there the same formulas with other numbers are other data.
        bool isSameBuild = stored?.Build == signature.Build;
        Require(stored is null || stored.Declarations == signature.Declarations);
        Require(!isSameBuild || stored!.Formulas != signature.Formulas);

        IChainTarget scratch = _target.CreateChain(0);
        try
        {
            for (int index = 0; index < chains; index++)
            {
                if (_folder.Chain(index).Stored is { } checkpoint)
                {
                    CheckChain(scratch, checkpoint, _folder.Chain(index).ReadDraws() ?? throw Changed());
                }
            }
        }
        finally
        {
            (scratch as IDisposable)?.Dispose();
        }

        Require(!isSameBuild || !_hasDraws || _hasCheckedValues);
        _isOfAnotherRelease = true;
    }

    private void CheckChain(IChainTarget chain, ChainCheckpoint checkpoint, List<double[]> draws)
    {
        double[] position = new double[chain.Dimension];
        Require(chain.TryRestore(checkpoint.Position, checkpoint.State, position));
        _hasDraws |= draws.Count > 0;
        if (!double.IsNaN(checkpoint.LogDensity))
        {
            RequireDensity(checkpoint.LogDensity, chain.Evaluate(position, new double[position.Length]), rounding: 0);
        }

        if (draws.Count > 0 && checkpoint is { SinceKept: 0, IsWarmedUp: true })
        {
            CheckValues(chain, position, draws[^1]);
        }

        int count = chain.RecordsWholeState ? Math.Min(DrawsChecked, draws.Count) : 0;
        for (int k = 0; k < count; k++)
        {
            // Values near a bound have lost digits that the chain's own coordinates had. Nudging them shows how much that matters.
            double[] draw = draws[(int)((long)k * draws.Count / count)];
            double nudged = DensityAt(chain, draw, 1e-15, position), density = DensityAt(chain, draw, 0, position);
            if (double.IsFinite(density - nudged))
            {
                RequireDensity(draw[(int)Statistic.LogDensity], density, rounding: 100 * Math.Abs(density - nudged));
            }
        }
    }

    /// <summary>The log density at a draw's values, each changed by a share of itself; NaN where they have rounded onto a bound.</summary>
    private double DensityAt(IChainTarget chain, double[] draw, double nudge, double[] position)
    {
        Dictionary<string, double[]> values = [];
        int start = DrawTable.StatisticCount;
        foreach (PosteriorVariable variable in _target.Variables)
        {
            if (variable.Kind is VariableKind.Parameter or VariableKind.Discrete)
            {
                double share = variable.Kind == VariableKind.Parameter ? nudge * (1 + (values.Count % 3)) : 0;
                values[variable.Name] = [.. draw[start..(start + variable.Length)].Select((x, i) => x * (1 - (share * (1 + (i % 2)))))];
            }

            start += variable.Length;
        }

        try
        {
            chain.ProposeStart(position, 0, values, new RandomStream(0));
            return chain.Evaluate(position, new double[position.Length]);
        }
        catch (InputException)
        {
            return double.NaN;
        }
    }

    private void CheckValues(IChainTarget chain, double[] position, double[] draw)
    {
        if (!chain.RecordsAtRandom)
        {
            double[] values = new double[draw.Length - DrawTable.StatisticCount];
            chain.Record(position, values, new RandomStream(0));
            Require(values.Zip(draw[DrawTable.StatisticCount..]).All(pair => Agree(pair.Second, pair.First, 0)));
            _hasCheckedValues = true;
        }
    }

    private void RequireDensity(double stored, double found, double rounding)
    {
        Require(Agree(stored, found, rounding));
        _hasCheckedDensity = true;
    }

    private bool Agree(double stored, double found, double rounding) =>
        stored.Equals(found) || Math.Abs(stored - found) <= rounding + (_target.Accuracy * (1 + Math.Abs(stored)));

    private void Require(bool isSame)
    {
        if (!isSame)
        {
            throw Changed();
        }
    }

    private InputException Changed() => new(
        $"The run in {_folder.Options.OutputFolder} cannot be resumed: the model or its data have changed since it began. "
        + "Restore them, or start a new run.");
}
