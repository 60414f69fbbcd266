using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace Inference.Results;

/// <summary>
/// The output folder of one run. checkpoint.run holds the options and what identifies the model; each chain has its
/// <see cref="ChainFiles"/>. Everything is checked before anything is changed, so a refused resume leaves the folder as it was.
/// </summary>
internal sealed class RunFolder : IDisposable
{
    private const string RunFile = "checkpoint.run", LeaderFile = "checkpoint.chain-best";

    private readonly string _path;
    private readonly FileStream _lock;
    private readonly string? _storedIdentity;
    private ChainFiles[] _chains = [];

    public RunFolder(SampleOptions options)
    {
        (_path, Options) = (options.OutputFolder!, options);
        _lock = Lock(_path);
        try
        {
            if (options.Resume && HasCheckpoint(_path))
            {
                StateArchive archive = ReadCheckpoint(Path.Combine(_path, RunFile), "Start the run again in another folder.");
                string identity = "";
                Options = RunSettings.Reconcile(options, RunSettings.Transfer(archive, options));
                archive.Transfer(ref identity);
                _storedIdentity = identity;
            }
            else if (!options.Overwrite && Directory.EnumerateFiles(_path, "chain-*.csv").Any(IsOurs))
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

    /// <summary>The options to run with: on resuming, those of the stored run.</summary>
    public SampleOptions Options { get; }

    /// <summary>The state that trapped chains were given in warm-up, if the stored run had any.</summary>
    public byte[]? Leader { get; private set; }

    public static bool HasCheckpoint(string folder) => File.Exists(Path.Combine(folder, RunFile));

    public static StateArchive ReadCheckpoint(string path, string remedy)
    {
        try
        {
            return StateArchive.Unpack(File.ReadAllBytes(path));
        }
        catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            throw CannotResume(path, error is InvalidDataException ? error.Message : $"cannot be read ({error.Message})", remedy);
        }
    }

    public static InputException CannotResume(string path, string fault, string remedy) =>
        new($"The run cannot be resumed: {path} {fault}. No file was changed, and the draws so far are in the chain files. {remedy}");

    public static IOException WriteFailed(string folder, Exception error) => new(
        $"The run was stopped because its files cannot be written ({error.Message.TrimEnd('.')}). The draws saved so far are in " +
        $"{folder}. Make room or restore access, then resume the run: it will give the same draws.",
        error);

    /// <summary>Replaces a file whole or not at all.</summary>
    /// <param name="path">The file.</param>
    /// <param name="bytes">Its new contents.</param>
    /// <param name="isDurable">Whether to wait for the disk, so as to survive a power cut as well as a crash.</param>
    public static void WriteAtomically(string path, byte[] bytes, bool isDurable)
    {
        string temporary = path + ".tmp";
        using (var file = new FileStream(temporary, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0))
        {
            file.Write(bytes);
            file.Flush(isDurable);
        }

        File.Move(temporary, path, overwrite: true);
    }

    /// <summary>Starts a new run in the folder, or makes sure that the stored one is of this model and is intact.</summary>
    public void Begin(SampleOptions options, IReadOnlyList<PosteriorVariable> variables, int dimension, string fingerprint)
    {
        var writer = new StanCsvWriter(variables, statistic => dimension > 0 || statistic == Statistic.LogDensity, options);
        var description = new StringBuilder().Append(CultureInfo.InvariantCulture, $"{dimension} {fingerprint}\n");
        writer.AppendHeader(description, 0, options.Draws);
        string identity = Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(description.ToString())));
        string runPath = Path.Combine(_path, RunFile);
        _chains = [.. Enumerable.Range(0, options.Chains).Select(index => new ChainFiles(runPath, index, identity, writer, options.Draws))];
        if (_storedIdentity is not null)
        {
            if (identity != _storedIdentity)
            {
                throw new InputException(
                    $"The run in {_path} cannot be resumed: the model or its data have changed since it began. Restore them, or start a new run.");
            }

            Array.ForEach(_chains, chain => chain.Verify());
            if (Path.Combine(_path, LeaderFile) is var leader && File.Exists(leader))
            {
                ReadCheckpoint(leader, "Move it away; a chain that is still in the first half of its warm-up may then give other draws.");
                Leader = File.ReadAllBytes(leader);
            }

            return;
        }

        try
        {
            // The old run's record goes first, so that a crash here cannot leave it looking resumable.
            File.Delete(runPath);
            Array.ForEach(Array.FindAll(Directory.GetFiles(_path), IsOurs), File.Delete);
            byte[] record = StateArchive.Pack(archive =>
            {
                RunSettings.Transfer(archive, options);
                archive.Transfer(ref identity);
            });
            WriteAtomically(runPath, record, isDurable: false);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Unwritable(_path, error);
        }
    }

    public void SaveLeader(byte[] record)
    {
        try
        {
            WriteAtomically(Path.Combine(_path, LeaderFile), record, isDurable: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw WriteFailed(_path, error);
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
        $"The output folder {folder} cannot be written to ({error.Message.TrimEnd('.')}). Choose one that you may write to and that has room.",
        error);
}
