using DisdroNet.Core.Calibration;
using DisdroNet.Core.Stations;
using DisdroNet.Formats;

var folder = StationFolder.Read(args[0]);
var station = folder.Document.ToStation().WithBeamOf(folder.Observations);
var result = Calibrator.Calibrate(station, folder.Observations, new CalibrationSettings());
Console.WriteLine($"{result.Verdict}. {string.Join(' ', result.Reasons)}");
Console.WriteLine(result.Curve?.At(amplitude: 0.01) is not { } drop ? "There is no curve."
    : $"A peak of 0.01 is a drop of {drop.DiameterM * 1000:0.00} mm ({drop.LowM * 1000:0.00} to {drop.HighM * 1000:0.00}).");
