using System.Security.Cryptography;
using System.Text;
using Inference.Results;

namespace Inference.Storage;

/// <summary>
/// One chain's files. Draws are appended to chain-N.csv, which is their only store. Then checkpoint.chain-N is replaced: it holds
/// the chain's state, and the length and hash of the CSV file at that moment. Whatever follows in the CSV file after a crash is
/// cut off on resuming and drawn again.
/// </summary>
internal sealed class ChainFiles : IDisposable
{
    private const int BatchLength = 1 << 16;

    private readonly string _runPath, _csvPath, _setAsidePath, _statePath, _identity;
    private readonly int _index;
    private readonly SampleOptions _options;
    private readonly StanCsvWriter _writer;
    private readonly IncrementalHash _hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private readonly StringBuilder _text = new();
    private FileStream? _csv;
    private long _length;
    private int _drawsWritten;
    private bool _hasRunLong, _hasWriteFailed;

    public ChainFiles(string runPath, int index, string identity, StanCsvWriter writer, SampleOptions options)
    {
        (_runPath, _index, _identity, _writer, _options) = (runPath, index, $"{identity} {index}", writer, options);
        string folder = Path.GetDirectoryName(runPath)!;
        _csvPath = Path.Combine(folder, StanCsvWriter.FileName(index));
        _setAsidePath = SetAsidePath(folder, index);
        _statePath = Path.Combine(folder, $"checkpoint.chain-{index + 1}");
    }

    /// <summary>The checkpoint that <see cref="Verify"/> found, if there was one.</summary>
    public ChainCheckpoint? Stored { get; private set; }

    private string Remedy =>
        $"To draw that chain again from its start, with the same result, "
        + $"move {Path.GetFileName(_csvPath)} and {Path.GetFileName(_statePath)} away.";

    private string StreamedPath => File.Exists(_setAsidePath) ? _setAsidePath : _csvPath;

    /// <summary>Where the streamed file goes when one with more variables takes its place.</summary>
    public static string SetAsidePath(string folder, int index) => Path.Combine(folder, "checkpoint." + StanCsvWriter.FileName(index));

    /// <summary>Checks the stored chain, if there is one, without changing a file.</summary>
    public void Verify(int dimension)
    {
        if (!File.Exists(_statePath))
        {
            // A crash just after the CSV file was created leaves it with no state, but also with no draws.
            if (File.Exists(_csvPath) && File.ReadLines(_csvPath).Where(line => !line.StartsWith('#')).Skip(1).Any())
            {
                throw CheckpointFile.CannotResume(_statePath, "is missing", Remedy);
            }

            return;
        }

        (string identity, _length, string hash, Stored) = CheckpointFile.Read(_statePath, Remedy, (reader, version) => (
            reader.ReadString(),
            reader.ReadInt64(),
            reader.ReadString(),
            version == 1 ? FirstFormat.Read(reader, _options, dimension) : ChainCheckpoint.Read(reader)));
        if (identity != _identity || Stored is null)
        {
            throw CheckpointFile.CannotResume(_statePath, "belongs to another run or chain", Remedy);
        }

        if (!File.Exists(StreamedPath) || !TryHashStoredDraws() || hash != Convert.ToHexString(_hash.GetCurrentHash()))
        {
            throw CheckpointFile.CannotResume(StreamedPath, "has been changed or lost since the last checkpoint", Remedy);
        }
    }

    /// <summary>The stored draws, as rows of a <see cref="DrawTable"/>; null if they are of other variables. No file is changed.</summary>
    public List<double[]>? ReadDraws()
    {
        StanCsvFile file = StanCsvFile.Read(StreamedPath, Stored!.Draws);
        if (!file.Names.SequenceEqual(_writer.Names)
            || ModelSignature.Describe(file.Variables) != ModelSignature.Describe(_writer.Variables))
        {
            return null;
        }

        for (int draw = 0; draw < file.Rows.Count; draw++)
        {
            double[] row = new double[_writer.Width];
            for (int column = 0; column < file.Names.Length; column++)
            {
                row[_writer.Columns[column]] = file.Rows[draw][column];
            }

            file.Rows[draw] = row;
        }

        return file.Rows;
    }

    /// <summary>Puts the stored draws in their table, and cuts the CSV file back to them.</summary>
    public void Reopen(DrawTable draws)
    {
        draws.Reserve(Stored!.Draws);
        foreach (double[] row in ReadDraws() ?? throw CheckpointFile.CannotResume(StreamedPath, "holds other variables", Remedy))
        {
            draws.Add(row);
        }

        _drawsWritten = draws.Count;
        Write(() =>
        {
            if (File.Exists(_setAsidePath))
            {
                File.Move(_setAsidePath, _csvPath, overwrite: true);
            }

            Open(FileMode.Open).SetLength(_length);
        });
    }

    public void Create(ChainCheckpoint checkpoint) => Write(() =>
    {
        File.Delete(_setAsidePath);
        Open(FileMode.Create);

        // A run that may stop short of this cap reads as incomplete until it has ended, and its files are written again.
        _writer.AppendHeader(_text, _index, _options.MaxDrawsOrDefault);
        Flush();
        SaveState(checkpoint);
    });

    /// <summary>A checkpoint in mid-run.</summary>
    public void Save(DrawTable draws, PosteriorChain chain, ChainCheckpoint checkpoint) => Write(() =>
    {
        // Waiting for the disk would cost a short run more than drawing it again.
        if (!_hasRunLong && chain.WarmupTime + chain.SamplingTime >= TimeSpan.FromSeconds(1))
        {
            _hasRunLong = true;
            using var record = new FileStream(_runPath, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            record.Flush(flushToDisk: true);
        }

        AppendDraws(draws, chain);
        SaveState(checkpoint);
    });

    /// <summary>The last checkpoint, and after it the comments that close the CSV file.</summary>
    public void Finish(DrawTable draws, PosteriorChain chain, ChainCheckpoint checkpoint, int whenComplete)
    {
        Save(draws, chain, checkpoint);
        StanCsvWriter.AppendFooter(_text, chain, whenComplete);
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

    private void SaveState(ChainCheckpoint checkpoint)
    {
        _csv!.Flush(_hasRunLong);
        CheckpointFile.Write(_statePath, isDurable: _hasRunLong, write: writer =>
        {
            writer.Write(_identity);
            writer.Write(_length);
            writer.Write(Convert.ToHexString(_hash.GetCurrentHash()));
            checkpoint.Write(writer);
        });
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
