using System.Numerics;
using System.Runtime.CompilerServices;

namespace Inference.Sampling;

/// <summary>
/// The inner state of warm-up, on its way into or out of bytes. An object lists its fields once, in a method that serves both directions.
/// Each field goes with its name and length, so bytes from a release with other fields are recognised, and that warm-up is redone.
/// </summary>
internal sealed class StateArchive
{
    private readonly BinaryReader? _reader;
    private readonly BinaryWriter? _writer;

    private StateArchive(BinaryReader? reader, BinaryWriter? writer) => (_reader, _writer) = (reader, writer);

    public bool IsReading => _reader is not null;

    public static byte[] Pack(Action<StateArchive> transfer)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        transfer(new StateArchive(null, writer));
        return stream.ToArray();
    }

    /// <summary>False if the bytes hold other fields. Whatever was being restored is then half overwritten, and must be dropped.</summary>
    public static bool TryUnpack(byte[] bytes, Action<StateArchive> transfer)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        try
        {
            transfer(new StateArchive(reader, null));
            return reader.BaseStream.Position == bytes.Length;
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
        {
            return false;
        }
    }

    public void Transfer(ref double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        Transfer(new Span<double>(ref value), name);

    public void Transfer(ref int value, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        double number = value;
        Transfer(ref number, name);
        value = (int)number;
    }

    public void Transfer(ref bool value, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        double number = value ? 1 : 0;
        Transfer(ref number, name);
        value = number != 0;
    }

    /// <summary>Numbers of a count that only the writer knows. Gives back those that were written or read.</summary>
    public T[] Array<T>(string name, T[]? values)
        where T : INumberBase<T>
    {
        int count = values?.Length ?? 0;
        Transfer(ref count, name);
        double[] numbers = IsReading ? new double[count] : System.Array.ConvertAll(values ?? [], double.CreateChecked);
        Transfer(numbers, name);
        return IsReading ? System.Array.ConvertAll(numbers, T.CreateChecked) : values ?? [];
    }

    /// <summary>Numbers of a count that both sides know.</summary>
    public void Transfer(Span<double> values, [CallerArgumentExpression(nameof(values))] string name = "")
    {
        _writer?.Write(name);
        _writer?.Write(values.Length);
        if (_reader is not null && (_reader.ReadString() != name || _reader.ReadInt32() != values.Length))
        {
            throw new InvalidDataException();
        }

        foreach (ref double value in values)
        {
            _writer?.Write(value);
            value = _reader?.ReadDouble() ?? value;
        }
    }
}
