namespace DisdroNet.Core.Tests;

public class ArchitectureTests
{
    private static readonly FolderOrder Core = new(typeof(Period).Assembly, "DisdroNet.Core");

    [Theory]
    [InlineData("", "Numerics Physics Series Stations Sensing Calibration Scattering Products Comparison Distributions Network Witnesses Simulation")]
    [InlineData("Calibration/Physical", "References Estimation Screening Reporting")]
    public void A_folder_uses_only_those_before_it(string parent, string order) => Core.Check(parent, order.Split(' '));
}
