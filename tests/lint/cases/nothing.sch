<schema xmlns="http://purl.oclc.org/dsdl/schematron"><pattern/></schema> <!-- ~ checks-nothing `assert` -->
