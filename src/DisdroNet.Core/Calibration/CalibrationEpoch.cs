namespace DisdroNet.Core.Calibration;

/// <summary>The calibration that holds for the drops of one period.</summary>
public sealed record CalibrationEpoch(Period Period, CalibrationResult Result);
