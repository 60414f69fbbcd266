using System.Text;
using Inference.Common;

namespace Inference.Reports;

/// <summary>Text, bytes or a stream as a file that appears whole or not at all.</summary>
internal static class OutputFile
{
    public static void Write(string path, string text) => Write(path, Encoding.UTF8.GetBytes(text));

    public static void Write(string path, byte[] bytes) => Write(path, stream => stream.Write(bytes));

    public static void Write(string path, Action<Stream> write) => AtomicFile.Replace(path, temporary =>
    {
        using FileStream stream = File.Create(temporary);
        write(stream);
    });
}
