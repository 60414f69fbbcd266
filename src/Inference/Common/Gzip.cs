namespace Inference.Common;

/// <summary>Recognises gzip by its first two bytes (RFC 1952), whatever the file is called.</summary>
internal static class Gzip
{
    public static bool Opens(ReadOnlySpan<byte> start) => start is [0x1F, 0x8B, ..];

    /// <summary>Looks at the start of a stream that can seek, and leaves it there.</summary>
    public static bool Opens(Stream stream)
    {
        Span<byte> start = stackalloc byte[2];
        stream.Position = 0;
        int count = stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        return Opens(start[..count]);
    }
}
