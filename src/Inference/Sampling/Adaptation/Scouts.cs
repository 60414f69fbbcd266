using Inference.Results;
using Inference.Sampling.Dynamics;

namespace Inference.Sampling.Adaptation;

/// <summary>
/// Before warm-up, a chain makes two short runs from separate starts. Warm-up starts where the first ended, unless that place has next
/// to no mass beside the second's. Otherwise all chains of a run fall into the same trap now and then, and R-hat sees nothing wrong.
/// </summary>
internal sealed unsafe class Scouts(Hamiltonian hamiltonian)
{
    /// <summary>The iterations of one run, and of both.</summary>
    public const int Length = 50, Total = 2 * Length;

    private const int JudgedDraws = 12;

    private readonly double[] _firstPosition = new double[hamiltonian.Dimension];
    private Standing _first, _current;

    /// <summary>Takes note of a draw, by its number in its run.</summary>
    public void Add(int iteration)
    {
        if (iteration >= Length - JudgedDraws)
        {
            _current.Add(hamiltonian.Current->LogDensity);
        }
    }

    public void EndFirst()
    {
        _current.Close(hamiltonian.LogVolume());
        hamiltonian.Position.CopyTo(_firstPosition);
        (_first, _current) = (_current, default);
    }

    /// <summary>Leaves the Hamiltonian where warm-up is to start.</summary>
    public void EndSecond()
    {
        _current.Close(hamiltonian.LogVolume());
        if (!_first.IsFarBehind(_current))
        {
            _firstPosition.CopyTo(hamiltonian.Position);
            hamiltonian.Evaluate();
        }
    }

    public void Transfer(StateArchive archive)
    {
        archive.Transfer(_firstPosition.AsSpan());
        _first.Transfer(archive);
        _current.Transfer(archive);
    }
}
