using System.Runtime.CompilerServices;

namespace Inference.Compiler.Emit;

/// <summary>
/// Runs a long loop in chunks of a fixed size, on spare threads if there are any. The chunks' sums are added in order, so the result
/// does not depend on which thread ran what.
/// </summary>
internal sealed unsafe class ChunkedLoop : IThreadPoolWorkItem
{
    /// <summary>Shorter loops are over before another thread could join in.</summary>
    public const int ShortestLength = 8 * ChunkLength;

    private const int ChunkLength = 4096;

    private readonly EmittedMethod _body;
    private readonly Action[] _kernels;
    private readonly double* _workspace;
    private readonly int[] _sumOffsets;
    private readonly double[] _partialSums;
    private readonly long _paddedLength;
    private readonly int _chunks, _helpers;
    private int _claimed, _finished;
    private Exception? _error;

    public ChunkedLoop(EmittedMethod body, double* workspace, Action[] kernels, long paddedLength, int[] sumOffsets, int threads)
    {
        _workspace = workspace;
        (_body, _kernels, _paddedLength, _sumOffsets) = (body, kernels, paddedLength, sumOffsets);
        _claimed = _chunks = (int)((paddedLength + ChunkLength - 1) / ChunkLength);
        _helpers = Math.Min(threads, _chunks / 2) - 1;
        _partialSums = new double[_chunks * sumOffsets.Length];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run()
    {
        // A helper left over from the last run may wake up now. It then simply helps with this one.
        _finished = 0;
        Interlocked.Exchange(ref _claimed, 0);
        for (int i = 0; i < _helpers && ThreadPool.PendingWorkItemCount < _helpers; i++)
        {
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }

        Execute();
        for (var wait = default(SpinWait); Volatile.Read(ref _finished) < _chunks;)
        {
            wait.SpinOnce(sleep1Threshold: -1);
        }

        if (Interlocked.Exchange(ref _error, null) is { } error)
        {
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(error);
        }

        for (int k = 0; k < _sumOffsets.Length; k++)
        {
            double sum = 0;
            for (int chunk = 0; chunk < _chunks; chunk++)
            {
                sum += _partialSums[(chunk * _sumOffsets.Length) + k];
            }

            _workspace[_sumOffsets[k]] = sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Execute()
    {
        fixed (double* sums = _partialSums)
        {
            for (long chunk; (chunk = Interlocked.Increment(ref _claimed) - 1) < _chunks; Interlocked.Increment(ref _finished))
            {
                long start = chunk * ChunkLength, end = Math.Min(start + ChunkLength, _paddedLength);
                try
                {
                    _body(
                        _workspace,
                        _kernels,
                        (nint)(start * sizeof(double)),
                        (nint)(end * sizeof(double)),
                        sums + (chunk * _sumOffsets.Length));
                }
                catch (Exception error)
                {
                    // On a pool thread it would end the process.
                    _error = error;
                }
            }
        }
    }
}
