using System.Security.Cryptography;
using System.Text;

namespace Inference.Results;

/// <summary>
/// One chain's files. Draws are appended to chain-N.csv, which is their only store. Then checkpoint.chain-N is replaced: it holds
/// the chain's state, and the length and hash of the CSV file at that moment. Whatever follows in the CSV file after a crash is
/// cut off on resuming and drawn again.
/// </summary>
internal sealed class ChainFiles : IDisposable
{
    private const int BatchLength = 1 << 16;

    private readonly string _runPath, _csvPath, _setAsidePath, _statePath, _identity;
    private readonly int _index, _intendedDraws;
    private readonly StanCsvWriter _writer;
    private readonly IncrementalHash _hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private readonly StringBuilder _text = new();
    private FileStream? _csv;
    private StateArchive? _storedState;
    private long _length;
    private int _drawsWritten;
    private bool _hasRunLong, _hasWriteFailed;

    public ChainFiles(string runPath, int index, string identity, StanCsvWriter writer, int intendedDraws)
    {
        (_runPath, _index, _identity, _writer, _intendedDraws) = (runPath, index, $"{identity} {index}", writer, intendedDraws);
        string folder = Path.GetDirectoryName(runPath)!;
        _csvPath = Path.Combine(folder, StanCsvWriter.FileName(index));
        _setAsidePath = SetAsidePath(folder, index);
        _statePath = Path.Combine(folder, $"checkpoint.chain-{index + 1}");
    }

    private string Remedy =>
        $"To draw that chain again from its start, with the same result, move {Path.GetFileName(_csvPath)} and {Path.GetFileName(_statePath)} away.";

    private string StreamedPath => File.Exists(_setAsidePath) ? _setAsidePath : _csvPath;

    /// <summary>Where the streamed file goes when one with more variables takes its place.</summary>
    public static string SetAsidePath(string folder, int index) => Path.Combine(folder, "checkpoint." + StanCsvWriter.FileName(index));

    /// <summary>Checks the stored chain, if there is one, without changing a file.</summary>
    public void Verify()
    {
        if (!File.Exists(_statePath))
        {
            // A crash just after the CSV file was created leaves it with no state, but also with no draws.
            if (File.Exists(_csvPath) && File.ReadLines(_csvPath).Where(line => !line.StartsWith('#')).Skip(1).Any())
            {
                throw RunFolder.CannotResume(_statePath, "is missing", Remedy);
            }

            return;
        }

        _storedState = RunFolder.ReadCheckpoint(_statePath, Remedy);
        (string identity, string hash) = TransferHead(_storedState);
        if (identity != _identity)
        {
            throw RunFolder.CannotResume(_statePath, "belongs to another run or chain", Remedy);
        }

        if (!File.Exists(StreamedPath) || !TryHashStoredDraws() || hash != Convert.ToHexString(_hash.GetCurrentHash()))
        {
            throw RunFolder.CannotResume(StreamedPath, "has been changed or lost since the last checkpoint", Remedy);
        }
    }

    /// <summary>Restores the draws and state that <see cref="Verify"/> found.</summary>
    public bool TryRestore(DrawTable draws, Action<StateArchive> transferChain)
    {
        if (_storedState is null)
        {
            return false;
        }

        transferChain(_storedState);
        _storedState = null;
        Write(() =>
        {
            if (File.Exists(_setAsidePath))
            {
                File.Move(_setAsidePath, _csvPath, overwrite: true);
            }

            Open(FileMode.Open).SetLength(_length);
        });
        double[] row = new double[draws.Width];
        foreach (double[] values in StanCsvFile.Read(_csvPath).Rows)
        {
            for (int column = 0; column < values.Length; column++)
            {
                row[_writer.Columns[column]] = values[column];
            }

            draws.Add(row);
        }

        _drawsWritten = draws.Count;
        return true;
    }

    public void Create(Action<StateArchive> transferChain) => Write(() =>
    {
        File.Delete(_setAsidePath);
        Open(FileMode.Create);
        _writer.AppendHeader(_text, _index, _intendedDraws);
        Flush();
        SaveState(transferChain);
    });

    /// <summary>A checkpoint in mid-run.</summary>
    public void Save(DrawTable draws, PosteriorChain chain, Action<StateArchive> transferChain) => Write(() =>
    {
        // Waiting for the disk would cost a short run more than drawing it again.
        if (!_hasRunLong && chain.WarmupTime + chain.SamplingTime >= TimeSpan.FromSeconds(1))
        {
            _hasRunLong = true;
            using var record = new FileStream(_runPath, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            record.Flush(flushToDisk: true);
        }

        AppendDraws(draws, chain);
        SaveState(transferChain);
    });

    /// <summary>The last checkpoint, and after it the comments that close the CSV file.</summary>
    public void Finish(DrawTable draws, PosteriorChain chain, Action<StateArchive> transferChain)
    {
        Save(draws, chain, transferChain);
        StanCsvWriter.AppendFooter(_text, chain, _intendedDraws);
        Write(Flush);
    }

    /// <summary>Writes out the draws of a chain that has failed, if the disk allows. The last checkpoint stays valid.</summary>
    public void Salvage(DrawTable draws, PosteriorChain chain)
    {
        try
        {
            if (!_hasWriteFailed)
            {
                Write(() => AppendDraws(draws, chain));
            }
        }
        catch (IOException)
        {
            // The failure that brought us here is the one to report.
        }
    }

    public void Dispose()
    {
        _csv?.Dispose();
        _hash.Dispose();
    }

    private FileStream Open(FileMode mode) => _csv = new FileStream(_csvPath, mode, FileAccess.Write, FileShare.Read, bufferSize: 0);

    private bool TryHashStoredDraws()
    {
        using FileStream file = File.OpenRead(StreamedPath);
        byte[] buffer = new byte[BatchLength];
        long left = _length;
        for (int read; left > 0 && (read = file.Read(buffer, 0, (int)Math.Min(left, buffer.Length))) > 0; left -= read)
        {
            _hash.AppendData(buffer, 0, read);
        }

        return left == 0;
    }

    private (string Identity, string Hash) TransferHead(StateArchive archive)
    {
        string identity = _identity, hash = Convert.ToHexString(_hash.GetCurrentHash());
        archive.Transfer(ref identity);
        archive.Transfer(ref _length);
        archive.Transfer(ref hash);
        return (identity, hash);
    }

    private void AppendDraws(DrawTable draws, PosteriorChain chain)
    {
        if (_drawsWritten == 0 && draws.Count > 0)
        {
            StanCsvWriter.AppendAdaptation(_text, chain);
        }

        Func<int, double> valueAt = column => draws[_drawsWritten, column];
        for (; _drawsWritten < draws.Count; _drawsWritten++)
        {
            _writer.AppendDraw(_text, valueAt);
            if (_text.Length >= BatchLength)
            {
                Flush();
            }
        }

        Flush();
    }

    private void Flush()
    {
        byte[] bytes = Encoding.UTF8.GetBytes(_text.ToString());
        _text.Clear();
        _csv!.Position = _length;
        _csv.Write(bytes);
        _hash.AppendData(bytes);
        _length += bytes.Length;
    }

    private void SaveState(Action<StateArchive> transferChain)
    {
        _csv!.Flush(_hasRunLong);
        byte[] state = StateArchive.Pack(archive =>
        {
            TransferHead(archive);
            transferChain(archive);
        });
        RunFolder.WriteAtomically(_statePath, state, _hasRunLong);
    }

    private void Write(Action write)
    {
        try
        {
            write();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            _hasWriteFailed = true;
            throw RunFolder.WriteFailed(Path.GetDirectoryName(_csvPath)!, error);
        }
    }
}
