using Inference.Sampling;
using Inference.Sampling.Adaptation;

namespace Inference.Running;

/// <summary>
/// Before warm-up, a chain makes two short runs from separate starts. Warm-up starts where the first ended, unless that place has next
/// to no mass beside the second's. Otherwise all chains of a run fall into the same trap now and then, and R-hat sees nothing wrong.
/// </summary>
internal sealed class Scouting(Chain chain)
{
    private const int Length = 50, JudgedDraws = 12;

    private readonly double[] _firstPosition = new double[chain.Hamiltonian.Dimension];
    private Standing _first, _current;
    private int _done;

    public bool IsOver => _done == 2 * Length;

    /// <summary>One iteration. Returns whether it ended a run, which leaves the chain where the next run or warm-up starts.</summary>
    public bool Advance(Warmup warmup)
    {
        int iteration = _done++ % Length;
        warmup.Learn(iteration, chain.Move(warmup.StepSize, warmup.MaxDepth(iteration)), chain.Random);
        if (iteration >= Length - JudgedDraws)
        {
            _current.Add(chain.LogDensity);
        }

        if (iteration < Length - 1)
        {
            return false;
        }

        _current.Close(chain.Hamiltonian.Metric.LogVolume());
        if (!IsOver)
        {
            chain.Hamiltonian.Position.CopyTo(_firstPosition);
            (_first, _current) = (_current, default);
            StartSearch.Find(chain.Target, chain.Hamiltonian, null, chain.Random, fallback: [.. _firstPosition]);
        }
        else if (!_first.IsFarBehind(_current))
        {
            _firstPosition.CopyTo(chain.Hamiltonian.Position);
            chain.Hamiltonian.Evaluate();
        }

        return true;
    }

    public void Transfer(StateArchive archive)
    {
        archive.Transfer(ref _done);
        archive.Transfer(_firstPosition.AsSpan());
        _first.Transfer(archive);
        _current.Transfer(archive);
    }
}
