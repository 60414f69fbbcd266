using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using TorchSharp;

namespace Inference.Torch;

/// <summary>Torch's native library.</summary>
public static class TorchRuntime
{
    private static volatile bool s_isLoaded;

    /// <summary>
    /// Loads it, or says why it cannot be loaded and what to do. Everything in this package does so itself. Call this before you
    /// make a tensor of your own, since TorchSharp blames a missing package whatever the cause.
    /// </summary>
    /// <exception cref="DllNotFoundException">It cannot be loaded.</exception>
    public static void Load()
    {
        if (s_isLoaded)
        {
            return;
        }

        Exception? cause = OperatingSystem.IsLinux() ? TryToOpen() : null;
        if (cause?.Message.Contains("GLIBCXX_3.4.32", StringComparison.Ordinal) == true)
        {
            throw new DllNotFoundException(
                "TorchSharp's native library asks for GLIBCXX_3.4.32, which this system's libstdc++ lacks. Set the build property "
                + "InferenceTorchRelaxGlibcxx to true and build again: the copy in your output folder then asks for GLIBCXX_3.4.30, which "
                + "is all that it uses. Or run on a system with the libstdc++ of GCC 13.2 or later.",
                cause);
        }

        try
        {
            Initialise();
        }
        catch (Exception error) when (error is TypeInitializationException or NotSupportedException or DllNotFoundException)
        {
            throw new DllNotFoundException(
                "Torch's native library did not load. Inference.Torch does not include it: add the package libtorch-cpu, or a CUDA one, "
                + "in the version that TorchSharp names (2.10.0 for TorchSharp 0.107.0). There are packages for Linux on x64, Windows, and "
                + "macOS on Arm. If you have one, the inner exception gives the loader's own reason.",
                cause ?? error);
        }

        s_isLoaded = true;
    }

    // TorchSharp drops the loader's reason, so the library is opened here first.
    private static DllNotFoundException? TryToOpen()
    {
        try
        {
            NativeLibrary.Load("LibTorchSharp", typeof(torch).Assembly, null);
            return null;
        }
        catch (DllNotFoundException error)
        {
            return error;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Initialise() => torch.InitializeDeviceType(DeviceType.CPU);
}
