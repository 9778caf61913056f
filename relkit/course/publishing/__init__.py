"""Documents to hand out or hand in: worksheets, exams, quizzes, reports and slides."""
