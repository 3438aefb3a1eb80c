using DisdroNet.Core;

namespace DisdroNet.Formats;

/// <summary>Bounds on what one input may cost. A reader that passes one throws <see cref="InputTooLargeException"/>.</summary>
public sealed record ReadLimits
{
    public static ReadLimits Default { get; } = new();

    /// <summary>For files that the user chose on their own machine.</summary>
    public static ReadLimits Local { get; } = new() { MaxBytes = 16L << 30 };

    /// <summary>The size of the input once unpacked, whether from gzip, xlsx or NetCDF.</summary>
    public long MaxBytes { get; init; } = 512 << 20;

    /// <summary>In bytes. It also bounds a row of a workbook and a record in JSON.</summary>
    public int MaxLineLength { get; init; } = 1 << 16;

    public int MaxJsonDepth { get; init; } = 16;
}

/// <summary>The input passes one of the <see cref="ReadLimits"/>.</summary>
public sealed class InputTooLargeException(string message) : BadInputException(message);
