using System.Globalization;
using Inference.Results;

namespace Inference.Storage;

/// <summary>
/// The output folder of one run. checkpoint.run holds the options and what identifies the model; each chain has its
/// <see cref="ChainFiles"/>. Everything is checked before anything is changed, so a refused resume leaves the folder as it was.
/// </summary>
internal sealed class RunFolder : IDisposable
{
    private const string RunFile = StoredRun.FileName;

    private readonly string _path;
    private readonly FileStream _lock;
    private string _identity = "";
    private ChainFiles[] _chains = [];

    public RunFolder(SampleOptions options)
    {
        (_path, Options) = (options.OutputFolder!, options);
        _lock = Lock(_path);
        try
        {
            Stored = StoredRun.ResumedBy(options);
            if (Stored is null && !options.Overwrite && Directory.EnumerateFiles(_path, "chain-*.csv").Any(IsOurs))
            {
                throw new InputException(options.Resume
                    ? $"{_path} has chain files but no {RunFile}, so the run cannot be resumed. Its draws can still be read as Stan CSV."
                    : $"{_path} already holds a run. Resume it, overwrite it, or choose another folder.");
            }
        }
        catch
        {
            _lock.Dispose();
            throw;
        }
    }

    /// <summary>The options that were asked for.</summary>
    public SampleOptions Options { get; }

    /// <summary>The run that is being resumed, if there is one.</summary>
    public StoredRun? Stored { get; }

    public static bool HasCheckpoint(string folder) => File.Exists(Path.Combine(folder, RunFile));

    public static IOException WriteFailed(string folder, Exception error) => new(
        $"The run was stopped because its files cannot be written ({error.GetBaseException().Message.TrimEnd('.')}). "
        + "The draws saved so far are in " +
        $"{folder}. Make room or restore access, then resume the run: it will give the same draws.",
        error);

    /// <summary>Sets up the chains' files, and reads and checks any stored ones without changing them.</summary>
    public void Prepare(
        SampleOptions options, IReadOnlyList<PosteriorVariable> variables, int dimension, bool hasTrajectories, ModelSignature signature)
    {
        var writer = new StanCsvWriter(variables, statistic => hasTrajectories || statistic == Statistic.LogDensity, options)
        {
            HasMetric = dimension > 0,
        };
        _identity = Stored?.Identity ?? ModelSignature.Hash(FormattableString.Invariant($"{signature} {options}"));
        string runPath = Path.Combine(_path, RunFile);
        _chains = [.. Enumerable.Range(0, options.Chains).Select(index => new ChainFiles(runPath, index, _identity, writer, options))];
        if (Stored is not null)
        {
            Array.ForEach(_chains, chain => chain.Verify(dimension));
        }
    }

    /// <summary>Records the run as being of this model. A new run first removes any old one.</summary>
    public void Commit(SampleOptions options, ModelSignature signature)
    {
        string runPath = Path.Combine(_path, RunFile);
        try
        {
            if (Stored is null)
            {
                // The old run's record goes first, so that a crash here cannot leave it looking resumable.
                File.Delete(runPath);
                Array.ForEach(Array.FindAll(Directory.GetFiles(_path), IsOurs), File.Delete);
            }

            if (Stored?.Signature != signature)
            {
                CheckpointFile.Write(runPath, new StoredRun(options, _identity, signature).Write, isDurable: Stored is not null);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Unwritable(_path, error.GetBaseException());
        }
    }

    public ChainFiles Chain(int index) => _chains[index];

    public void Dispose() => _lock.Dispose();

    private static bool IsOurs(string path)
    {
        ReadOnlySpan<char> name = Path.GetFileName(path.AsSpan());
        return name.StartsWith("checkpoint.chain-", StringComparison.Ordinal)
            || (name.StartsWith("chain-", StringComparison.Ordinal) && name.EndsWith(".csv", StringComparison.Ordinal)
                && int.TryParse(name["chain-".Length..^".csv".Length], NumberStyles.None, CultureInfo.InvariantCulture, out _));
    }

    // The system lets go of the lock when a process dies, so a file left behind by a crash is no obstacle.
    private static FileStream Lock(string folder)
    {
        string path = Path.Combine(folder, "checkpoint.lock");
        try
        {
            Directory.CreateDirectory(folder);
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, 0, FileOptions.DeleteOnClose);
        }
        catch (IOException error) when (File.Exists(path))
        {
            throw new InputException($"Another run is using {folder}. Wait for it to end, or choose another folder.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Unwritable(folder, error);
        }
    }

    private static InputException Unwritable(string folder, Exception error) => new(
        $"The output folder {folder} cannot be written to ({error.Message.TrimEnd('.')}). "
        + "Choose one that you may write to and that has room.",
        error);
}
