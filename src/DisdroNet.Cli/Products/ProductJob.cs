using DisdroNet.Core.Calibration;
using DisdroNet.Core.Products;
using DisdroNet.Formats.Products;

namespace DisdroNet.Cli.Products;

/// <summary>What the user asked of <c>disdronet products</c>.</summary>
internal sealed record ProductJob(string Folder, TimeSpan Step, ProductTable Table, ProductFormat Format, EventRule EventRule)
{
    public DateTime? From { get; init; }

    public DateTime? To { get; init; }

    /// <summary>Null for standard output.</summary>
    public string? OutFile { get; init; }

    /// <summary>Null for all.</summary>
    public IReadOnlyList<ProductVariable>? Variables { get; init; }

    public bool WithConcentrations { get; init; }

    public required CalibrationSettings Calibration { get; init; }

    /// <summary>Null where no other sensor is to lend its shape.</summary>
    public string? NetworkFolder { get; init; }

    public string? CalibrationFile { get; init; }

    public bool AsReported { get; init; }

    public bool SilenceIsDry { get; init; }
}

internal enum ProductTable
{
    Steps,
    Events,
    ZR,
}

internal enum ProductFormat
{
    Csv,
    Json,
    NetCdf,
}
